import type { Api } from "../../../contract/api.js";
import { groupBy, once, unique } from "../../../support/values.js";
import { Libraries } from "./libraries.js";
import { SdkMethods } from "./methods.js";
import { unspelled } from "./spelling.js";

/** A contract as its SDKs show it. Nothing is worked out until a page has a sample. */
export class Sdk {
  readonly methods: SdkMethods;
  readonly libraries = once(() => new Libraries(this.api, this.methods));
  private readonly names = once(() =>
    groupBy(unique([...this.api.names.all(), ...this.api.schemas.keys()]), unspelled),
  );

  constructor(private readonly api: Api) {
    this.methods = new SdkMethods(api);
  }

  /** The contract's names that a word may be a spelling of. */
  namesLike(word: string): string[] {
    return this.names().get(unspelled(word)) ?? [];
  }
}
