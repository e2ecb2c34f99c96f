import "./core-metrics.ts";
import "./link-metrics.ts";
import "./loadgen-metrics.ts";
import "./iot-metrics.ts";
import "./paging-metrics.ts";
import "./app-metrics.ts";
import "./scef-metrics.ts";
import "./run-metrics.ts";

export { DEFINITIONS } from "./definition.ts";
