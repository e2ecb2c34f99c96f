// The device triggering API: TS 29.122 §4.4.6 and §5.7.
import { diameter, tsp } from "#messages";
import type { Procedure } from "../../runtime/procedure.ts";
import type { DeviceTriggering } from "./bodies.ts";
import {
  type Answer,
  type Caller,
  checkSameDevice,
  NO_CONTENT,
  Problem,
  type Resource,
  Resources,
  type Surroundings,
} from "./resources.ts";

const { ResultCode } = diameter;
const { DeliveryOutcome } = tsp;

/** Notification_test_event. */
const FEATURES = 0b10;
/** What a short message holds beside its ports. */
const MAX_PAYLOAD_BYTES = 133;
/** How long a delivery report may be overdue. */
const REPORT_MARGIN = 15;

const RESULTS: Partial<Record<tsp.DeliveryOutcome, string>> = {
  [DeliveryOutcome.SUCCESS]: "SUCCESS",
  [DeliveryOutcome.EXPIRED]: "EXPIRED",
  [DeliveryOutcome.UNCONFIRMED]: "UNCONFIRMED",
  [DeliveryOutcome.RECALLED]: "TERMINATE",
};

/** It `isChanging` while a request about it is under way. */
type Transaction = Resource<DeviceTriggering> & { reference: number | undefined; isChanging: boolean };

/** A transaction lasts until its delivery report. */
export class TriggeringApi {
  readonly transactions: Resources<DeviceTriggering, Pick<Transaction, "reference" | "isChanging">>;
  private readonly byReference = new Map<number, Transaction>();

  constructor(private readonly around: Surroundings) {
    this.transactions = new Resources(around.host, around.notifier, "device-triggering", FEATURES);
  }

  list(caller: Caller): Answer {
    return { status: 200, body: this.transactions.of(caller).map((one) => this.view(one)) };
  }

  *create(caller: Caller, body: DeviceTriggering): Procedure<Answer> {
    checkPayload(body);
    const device = yield* this.around.identify(body);
    const transaction = this.transactions.add(caller, device, body, {
      reference: undefined,
      isChanging: true,
    });
    yield* this.submit(transaction);
    return this.transactions.created(transaction, { deliveryResult: "TRIGGERED" });
  }

  read(caller: Caller, id: string): Answer {
    return { status: 200, body: this.view(this.transactions.find(caller, id)) };
  }

  *replace(caller: Caller, id: string, body: DeviceTriggering): Procedure<Answer> {
    const transaction = this.transactions.find(caller, id);
    checkSameDevice(transaction, body);
    checkPayload(body);
    if (!(yield* this.recall(transaction)))
      throw new Problem(403, "the trigger has been sent already", "OPERATION_PROHIBITED");
    transaction.body = body;
    yield* this.submit(transaction);
    return { status: 200, body: this.view(transaction, "REPLACED") };
  }

  /** One that has been sent is only forgotten. */
  *delete(caller: Caller, id: string): Procedure<Answer> {
    const transaction = this.transactions.find(caller, id);
    const isRecalled = yield* this.recall(transaction);
    this.remove(transaction);
    return isRecalled ? { status: 200, body: this.view(transaction, "TERMINATE") } : NO_CONTENT;
  }

  reported({ referenceNumber, outcome }: tsp.DeliveryReport): void {
    const transaction = this.byReference.get(referenceNumber);
    // The request that has recalled it gives the answer.
    if (transaction && !(outcome === DeliveryOutcome.RECALLED && transaction.isChanging))
      this.terminate(transaction, RESULTS[outcome] ?? "FAILURE");
  }

  terminate(transaction: Transaction, result = "UNKNOWN"): void {
    this.remove(transaction);
    this.transactions.notify(transaction, { transaction: transaction.self, result });
  }

  private *submit(transaction: Transaction): Procedure {
    const { host, peers } = this.around;
    const { device, body } = transaction;
    const { result, body: answer } = yield* peers.request(
      host.topology["mtc-server"].name,
      "triggerSubmission",
      {
        device: device.number,
        externalGroup: device.externalGroup,
        validity: body.validityPeriod,
        payload: Buffer.from(body.triggerPayload, "base64"),
        port: body.applicationPortId,
        sourcePort: body.appSrcPortId ?? body.applicationPortId,
      },
    );
    transaction.isChanging = false;
    if (result !== ResultCode.SUCCESS || !answer || !this.transactions.has(transaction)) {
      this.remove(transaction);
      throw answer?.refusal
        ? new Problem(403, answer.refusal, "OPERATION_PROHIBITED")
        : new Problem(503, "the MTC server does not answer");
    }
    transaction.reference = answer.referenceNumber;
    this.byReference.set(answer.referenceNumber, transaction);
    transaction.expiry = host.clock.at(answer.reportBy + host.clock.guard(REPORT_MARGIN), () =>
      this.terminate(transaction),
    );
  }

  /** False if it is too late. */
  private *recall(transaction: Transaction): Procedure<boolean> {
    const { host, peers } = this.around;
    const { reference: referenceNumber, isChanging } = transaction;
    if (isChanging || referenceNumber === undefined)
      throw new Problem(429, "another request about this transaction is under way");
    transaction.isChanging = true;
    const { result } = yield* peers.request(host.topology["mtc-server"].name, "triggerRecall", {
      referenceNumber,
    });
    const isRecalled = result === ResultCode.SUCCESS && this.transactions.has(transaction);
    transaction.isChanging = isRecalled;
    if (isRecalled) this.byReference.delete(referenceNumber);
    if (isRecalled) transaction.expiry?.cancel();
    return isRecalled;
  }

  private remove(transaction: Transaction): void {
    this.transactions.remove(transaction);
    this.byReference.delete(transaction.reference ?? 0);
  }

  private view(transaction: Transaction, deliveryResult = "TRIGGERED"): object {
    return this.transactions.view(transaction, { deliveryResult });
  }
}

function checkPayload({ triggerPayload, externalGroupId }: DeviceTriggering): void {
  if (externalGroupId !== undefined) throw new Problem(400, "a trigger is for one device");
  if (Buffer.byteLength(triggerPayload, "base64") > MAX_PAYLOAD_BYTES)
    throw new Problem(403, `a trigger holds ${MAX_PAYLOAD_BYTES} bytes at most`, "DATA_TOO_LARGE");
}
