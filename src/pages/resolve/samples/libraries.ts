import type { Api } from "../../../contract/api.js";
import { wordsOf } from "../../../support/words.js";
import type { Expression, ExpressionOf } from "../../read/samples/syntax.js";
import type { SdkMethods } from "./methods.js";
import { unspelled } from "./spelling.js";
import { chainOf, MOST_STEPS, type Variables } from "./variables.js";

/**
 * Whose code an expression is.
 * - `ours`: it is named after the API or imported from what is, or is called no more than `client`.
 * - `resource`: it is named after one of the API's things, as a list or a model of the reader's own may be too.
 * - `theirs`: another library's, or the sample's own.
 */
export type Library = "ours" | "resource" | "unknown" | "theirs";

const USUAL_WORDS = new Set(
  `api apis rest http https www com org net dev app cloud server service services public reference spec specification
  openapi swagger fast docs documentation the for and example test localhost local platform sandbox staging prod
  production management open web core version client sdk`.split(/\s+/),
);
/** Libraries whose calls look like any SDK's, or that wrap other people's. */
const WELL_KNOWN =
  /^(openai|anthropic|stripe|twilio|boto3?|aws|azure|google|firebase|supabase|prisma|drizzle|mongoose|sequelize|knex|redis|db|orm|langchain|langgraph|llamaindex|litellm|aisdk|pandas|numpy|pd|np|df|plt|os|fs|re|requests|httpx|axios|console|json|math|object|app|router|express)$/;
const CLIENT = /^(my|the|async|sync|admin|rest)?(client|api|apiclient|apiinstance|sdk)(v?\d)?$/;
const LOCAL_MODULE = /^(\.|[@~]\/|(openapi|swagger|api)?_?(client|sdk)\b)/;

const isClientName = (name: string): boolean => CLIENT.test(unspelled(name.replace(/^[$@]/, "")));

/** Tells an API's own SDK from other libraries, by the words of its title and hosts. */
export class Libraries {
  private readonly brands: string[];
  /** The title and hosts have a name that a package can be told by. */
  private readonly isBranded: boolean;

  constructor(
    { title, servers }: Api,
    private readonly methods: SdkMethods,
  ) {
    const hosts = servers.map((server) => /\/\/([^/:]+)\.\w+/.exec(server)?.[1] ?? "");
    const words = [title ?? "", ...hosts].flatMap((text) => text.toLowerCase().split(/[^a-z\d]+/));
    this.brands = words.filter(
      (word) => /^[a-z]\w\w/.test(word) && !/^(fastapi|v\d+)$/.test(word) && !USUAL_WORDS.has(word),
    );
    this.isBranded = this.brands.some((brand) => !methods.isResource(brand));
  }

  isBrand(name: string): boolean {
    return this.brands.some((brand) => unspelled(name).includes(brand));
  }

  private isWellKnown(name: string): boolean {
    const [first = "", second = ""] = wordsOf(name);
    return [first, first + second].some((word) => WELL_KNOWN.test(word) && !this.brands.includes(word));
  }

  ofModule(module: string): Library {
    if (this.isWellKnown(module) && !/^app\b/.test(module)) return "theirs";
    // In `other.plugins.shop`, the API is only what another package works with.
    const [name = module] = /^(?:com|io|org|dev|ai)\.\w+(?:\.\w+)?|^\w+(?=\.[\w.]+$|::|\\)/.exec(module) ?? [];
    if (this.isBrand(name)) return "ours";
    if (LOCAL_MODULE.test(module)) return "unknown";
    return this.isBranded ? "theirs" : "unknown";
  }

  private ofName(written: string): Library {
    const name = unspelled(written.replace(/^[$@]/, ""));
    if (this.isWellKnown(written) && !this.methods.isResource(written)) return "theirs";
    const isInitials = name.length <= 2 && this.brands.some((brand) => brand.startsWith(name));
    if (isClientName(written) || this.isBrand(name) || isInitials) return "ours";
    if (!this.methods.isResource(written)) return "unknown";
    return /(api|client)$/.test(name) ? "ours" : "resource";
  }

  /** Whether a name stands for the SDK as a whole, and so is no part of a method's name, as `runs` is of `runs.cancel`. */
  isClient(root: ExpressionOf<"name">, variables: Variables): boolean {
    const { module, original, type, value } = variables.bindingOf(root) ?? {};
    if (isClientName(root.name) || this.isBrand(root.name)) return true;
    if (module !== undefined) return !original;
    const source = type ?? value;
    const chain = source && chainOf(source);
    if (!chain) return !this.methods.isResource(root.name);
    const made = [chain.root, ...chain.members.map(({ key }) => key)].filter(
      ({ name }) => !/^(new|build|builder)$/i.test(name),
    );
    const isMaker = (name: string): boolean => /(client|api|sdk)(v\d)?$/i.test(name) || this.isBrand(name);
    return isMaker(made.at(-1)?.name ?? "") || (chain.members.at(-1)?.key.name === "build" && isMaker(chain.root.name));
  }

  /** By where the first name of its chain comes from, and failing that by what it is called. */
  of(expression: Expression, variables: Variables, steps = 0): Library {
    const chain = chainOf(expression);
    if (!chain) return expression.kind === "other" ? "unknown" : "theirs";
    const { root, members } = chain;
    if (/^\$?(this|self)$/.test(root.name))
      return members.length > 1 ? this.ofName(members[0]?.key.name ?? "") : "theirs";
    const binding = variables.bindingOf(root);
    if (binding?.isDefinition) return steps > 0 ? "unknown" : "theirs";
    const source = binding?.type ?? binding?.value;
    const origin =
      binding?.module === undefined
        ? source && steps < MOST_STEPS && this.of(source, variables, steps + 1)
        : this.ofModule(binding.module);
    if (origin === "ours" || origin === "theirs") return origin;
    // `client = HotelClient()` says more than its variable's name does.
    const maker = source && chainOf(source)?.root.name;
    if (this.isBranded && origin === "unknown" && /^[A-Z]/.test(maker ?? "")) return "theirs";
    // Java and PHP write a type after its package.
    const isQualified = /^(com|io|org|dev|ai)$/.test(root.name) && members.some(({ key }) => this.isBrand(key.name));
    return isQualified ? "ours" : this.ofName(root.name);
  }
}
