import { rate, total } from "../../../analysis/dashboard/promql.ts";
import * as scef from "../../../runtime/metrics/scef-metrics.ts";
import { graph, type Row } from "../panels.ts";

const BY_OUTCOME = { by: ["outcome"] };

export const exposure: Row = {
  title: "The SCEF and T8",
  panels: [
    graph({
      title: "Non-IP packets",
      reading:
        "Each downlink packet counts as it ends, and any outcome but sent is a packet that did not leave.",
      unit: "perSecond",
      queries: {
        "uplink {{outcome}}": rate(scef.NON_IP_UPLINK, BY_OUTCOME),
        "downlink {{outcome}}": rate(scef.NON_IP_DOWNLINK, BY_OUTCOME),
      },
    }),
    graph({
      title: "What the SCEF holds",
      reading: "Packets wait here while their devices are paged or asleep.",
      unit: "count",
      queries: {
        connections: total(scef.NON_IP_CONNECTIONS),
        "held packets": total(scef.NON_IP_HELD),
        "{{api}}": total(scef.T8_RESOURCES, { by: ["api"] }),
      },
    }),
    graph({
      title: "T8 requests and notifications",
      reading:
        "It is empty until an application uses T8, and any notification but a delivered one has been dropped.",
      unit: "perSecond",
      queries: {
        "answered {{status}}": rate(scef.T8_REQUESTS, { by: ["status"] }),
        "notification {{outcome}}": rate(scef.T8_NOTIFICATIONS, BY_OUTCOME),
      },
    }),
  ],
};
