// The shapes of docs/reference/protocol.md and docs/reference/http.md, as far as the pages use them.

export type Template = import("lit-html").TemplateResult;

export interface Bound {
  min?: number | null;
  max?: number | null;
}

export interface Range {
  min?: string;
  max?: string;
}

export interface State {
  choices: Record<string, string>;
  excluded: Record<string, string[]>;
  bounds: Record<string, Bound>;
  narrowed?: Record<string, Range>;
  texts?: Record<string, string>;
  /** The variables whose choices yield. */
  suggested?: string[];
}

export interface Target {
  model: string;
  version?: number;
  engine?: string;
  /** The market: the costs to show, in this order. */
  costs?: string[];
  language?: string[];
  preview?: string;
  token?: string;
}
export interface Request {
  op: string;
  [field: string]: unknown;
}
export interface Display {
  label?: string;
  description?: string;
  image?: string;
}
export interface Cost {
  name: string;
  label: string;
  unit: string;
  decimals: number;
}
export interface Location {
  file: string;
  line?: number;
  column?: number;
}
export interface Failure {
  code: string;
  message: string;
  location?: Location;
  explanation?: Explanation;
  repairs?: Repair[];
  others?: Failure[];
}

export interface Variable extends Display {
  name: string;
  kind: "boolean" | "integer" | "enumeration";
  values?: string[];
  range?: { min: string; max: string; step: string };
  /** Numeric variables have it, and no others. */
  decimals?: number;
  unit?: string;
  section?: string;
  default?: string;
  hidden?: boolean;
  parent?: string;
  group?: string;
  labels?: Record<string, string>;
  descriptions?: Record<string, string>;
  images?: Record<string, string>;
}

export interface Quantity extends Display {
  name: string;
  decimals: number;
  unit?: string;
  section?: string;
}

export interface FreeText extends Display {
  name: string;
  length: number;
  section?: string;
  required?: boolean;
}

export interface Line {
  label: string;
  amount: number;
}
export interface Material {
  code: string;
  label: string;
  quantity: number;
  unit: string;
}
export interface Bill {
  values: Record<string, string>;
  totals: Record<string, number>;
  lines: Record<string, Line[]>;
  materials: Material[];
  texts?: Record<string, string>;
}

export interface ComponentFrame extends Display {
  path: string;
  label: string;
  least: number;
  count?: string;
  section?: string;
  instances: { path: string; label: string; variables: string[]; components: ComponentFrame[] }[];
}
export interface AnyOf extends Display {
  name: string;
  variables: string[];
  least: number;
  most: number;
}

/** Values, or for a wide number its runs. */
export type Domains = Record<string, string[] | string[][]>;

export interface ModelFrame extends Display {
  type: "model";
  model: string;
  version: number;
  can: string[];
  variables: Variable[];
  costs: Cost[];
  quantities?: Quantity[];
  texts?: FreeText[];
  components?: ComponentFrame[];
  lists?: AnyOf[];
  optional?: string[];
  catalogue?: { title: string[]; numbers: string[] };
}

export type Layer = { rev: number } & (
  | (State & {
      type: "domains";
      changed: Domains;
      quantities?: Record<string, string>;
      pending: string[];
      asked?: string[];
      picture?: string[];
      can?: string[];
      published?: number;
    })
  | {
      type: "costs";
      totals: Record<string, number[]>;
      changed: Record<string, Record<string, Record<string, number[]>>>;
    }
  | { type: "lines"; lines: Record<string, Line[]>; complete: boolean }
  | { type: "count"; count: string }
  | { type: "frontier"; costs: string[]; points: number[][] }
  | { type: "budget"; changed: Domains; exact: boolean }
  | {
      type: "lowest";
      totals: Record<string, number>;
      changed: Record<string, Record<string, Record<string, number>>>;
      exact: boolean;
    }
  | { type: "done"; superseded: boolean; incomplete?: { layer: string; message: string }[] }
);

export type Frame = { id: number } & (
  | ModelFrame
  | Layer
  | { type: "notice"; event: string; version: number }
  | ({ type: "error" } & Failure)
);

export interface Rule {
  label: string;
  message?: string;
  file: string;
  line: number;
}
export interface Explanation extends State {
  status: string;
  nearest?: { below: string | null; above: string | null };
  rules: Rule[];
}
export interface Repair {
  give_up: State;
  take: State;
  moves?: Record<string, string>;
  costs: Record<string, number>;
}
export interface Configuration {
  choices: Record<string, string>;
  costs: Record<string, number>;
  /** Of a catalogue's product. */
  name?: string;
}
export interface Alternative {
  displaces?: boolean;
  over_budget: boolean;
  lowest?: Record<string, number>;
  exact?: boolean;
}

export interface Stretch {
  first: string;
  last: string;
  costs: Record<string, number[]>;
  lowest: Record<string, number>;
}
export interface Curve {
  valid: string[][];
  over_budget: string[][];
  stretches: Stretch[];
  exact: boolean;
}

export interface Replies {
  bill: { bill: Bill };
  instances: { instances: Record<string, { costs: Record<string, number>; fixed: boolean }> };
  price_change: {
    change: number;
    lines: { label: string; amount: number; own: boolean; gone: boolean }[];
  };
  products: {
    total: number;
    products: Configuration[];
    counts: Record<string, Record<string, number>>;
  };
  curve: { curve: Curve };
  why: { explanation: Explanation };
  repairs: { repairs: Repair[] };
  complete: { configuration: Configuration };
  point: { configuration: Configuration };
  alternatives: { alternatives: Record<string, Record<string, Alternative>> };
}

export interface Saved extends State {
  id: string;
  model: string;
  version: number;
  title: string;
  created: string;
  withdrawn?: boolean;
  values: Record<string, string>;
  quote: Record<string, number[]>;
  costs?: string[];
  bill?: Bill;
}

export interface Move {
  to: number;
  holds: boolean;
  dropped: State;
  state: State;
  reasons: string[];
  quote: Record<string, number[]>;
  previous_quote: Record<string, number[]>;
  change: Record<string, number>;
}

export interface Listing extends Display {
  name: string;
  version: number;
  engine: string;
  variables: number;
}

export interface Version extends Listing {
  published: boolean;
  created: string;
  job: Job | null;
  no_solution: boolean;
  languages: string[];
  note: string;
  live: number | null;
  private: boolean;
  withdrawn: string | null;
  preview: string | null;
  checks: "none" | "pending" | "passed" | "failed";
  warnings: string[];
}

export interface Step {
  phase: string;
  seconds: number;
  done: number;
  total: number;
  nodes: number;
  sift_threshold: number;
  nodes_before: number;
}

export interface Job {
  id: string;
  model: string;
  version: number | null;
  created: string;
  state: "queued" | "running" | "done" | "failed" | "cancelled";
  attempts: number;
  options: { strategy?: string };
  error: Failure | null;
  report: { nodes: number; edges: number; seconds: number; phases: Record<string, number> } | null;
  next: number;
  progress: Step[];
}

export interface Finding {
  kind: string;
  message: string;
  rules: Rule[];
  file: string | null;
  line: number | null;
}

export type DiagramNode = { id: number } & (
  | { kind: "value"; variable: string; value: string }
  | { kind: "constant"; costs: Record<string, number> }
  | { kind: "choice" }
);

export interface Diagram {
  root: number;
  nodes: DiagramNode[];
  edges: { from: number; left: number; right: number }[];
}
