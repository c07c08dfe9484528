// Solve a problem over gRPC and print its front: go run . HOST:PORT PROBLEM.json
// docs/integrator/api.md says how to generate the package sheetshop/v1.
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/types/known/durationpb"

	sheetshop "sheetshop/v1"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	problem := &sheetshop.Problem{}
	must(0, protojson.Unmarshal(must(os.ReadFile(os.Args[2])), problem))
	connection := must(grpc.Dial(os.Args[1], grpc.WithInsecure()))
	defer connection.Close()

	options := &sheetshop.Options{TimeLimit: &durationpb.Duration{Seconds: 1}}
	request := &sheetshop.SolveRequest{Problem: problem, Options: options}
	stream := must(sheetshop.NewSchedulerServiceClient(connection).Solve(context.Background(), request))
	for {
		response, err := stream.Recv()
		if err == io.EOF {
			return
		}
		for _, schedule := range must(response, err).GetRun().GetFront() {
			fmt.Println(schedule.Metrics.SheetCount, schedule.Metrics.WeightedTardinessSeconds)
		}
	}
}
