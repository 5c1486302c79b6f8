/** `warpstat/cluster`: checkpoints and several machines. For Node only. */
export {
  type CheckpointOptions,
  openCheckpoint,
} from "../cluster/checkpoint.js";
export { type ClusterOptions, connectCluster } from "../cluster/coordinator.js";
export {
  type ClusterWorker,
  startWorker,
  type WorkerOptions,
} from "../cluster/worker.js";
export type { Checkpoint, Cluster } from "../runtime/scale.js";
