import type { Mention, Strength } from "../resolve/mention.js";
import type { Lack } from "./lack.js";
import type { PageReading } from "./reading.js";

/** Something a page says that today's contract does not bear out. */
export interface Fault {
  offset: number;
  /** `phantom` names what the contract lacks; `drifted` is about something it has. */
  kind: "phantom" | "drifted";
  message: string;
  /** The part of the message that other places can share, where that is not all of it. */
  cause?: string;
  evidence: Strength;
  /** Why the page may be right all the same. An audit then only lists it as a lead. */
  doubt: string | undefined;
  lack?: Lack | undefined;
}

/** A reason why a mismatch may be no fault of the page's. It then only makes a lead. */
export interface Doubt {
  reason: string;
  holds(mention: Mention, page: PageReading): boolean;
}
