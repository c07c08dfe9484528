// The Gantt chart's bars, by lane. A task has a bar on its machine, and one for each person or tool that it takes up.

// Bars that overlap share the lane's height: each gets a `level`, of the `levels` that its cluster needs.
function stack(queue) {
  let [cluster, ends] = [[], []];
  const close = () => cluster.forEach((bar) => (bar.levels = ends.length));
  for (const bar of queue) {
    if (ends.every((end) => end <= bar.start)) close(), ([cluster, ends] = [[], []]);
    const free = ends.findIndex((end) => end <= bar.start);
    bar.level = free < 0 ? ends.length : free;
    ends[bar.level] = bar.end;
    cluster.push(bar);
  }
  close();
}

// Each lane's bars in order of time. A task is its own bar on its machine. `places` are a bar's times on the axis.
export function queuesOf(tasks, lanes, closed, place) {
  const queues = lanes.map(() => []);
  for (const task of tasks) {
    queues[task.row].push(task);
    task.crew?.forEach(([row, isForSetup], need) => {
      const end = isForSetup ? task.work : task.end;
      if (end > task.start) queues[row].push({ ...task, row, end, need, machine: lanes[task.row].id });
    });
  }
  queues.forEach((queue, row) => {
    queue.sort((a, b) => a.start - b.start);
    if (lanes[row].stacks) stack(queue);
    let next = 0;
    for (const bar of queue) {
      while (closed[row][next]?.[0] <= bar.start) next++;
      if (closed[row][next]?.[0] < bar.end) bar.pause = closed[row][next][0];
      bar.places = [place(bar.start), place(bar.work), place(bar.end)];
    }
  });
  return queues;
}
