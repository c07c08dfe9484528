// Generate the messages and the service from the .proto files, into generated/.
import { execFileSync } from "node:child_process";

const template = {
  version: "v2",
  clean: true,
  plugins: [{ local: "protoc-gen-es", out: "generated", opt: ["import_extension=js"] }],
};
execFileSync("buf", ["generate", "../../proto", "--template", JSON.stringify(template)], { stdio: "inherit" });
