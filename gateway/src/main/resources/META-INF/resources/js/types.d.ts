/** The parts of the API's answers that the pages use. The OpenAPI document has them whole. */
type Maybe = number | null;

interface Coefficient {
  name: string;
  status: string;
  estimate: Maybe;
  se: Maybe;
  lower: Maybe;
  upper: Maybe;
  sequentialLower: Maybe;
  sequentialUpper: Maybe;
  ratio: Maybe;
  ratioLower: Maybe;
  ratioUpper: Maybe;
}

interface Membership {
  model: string;
  kind: string;
  key: string;
  value: string;
  order: number;
}

interface AnalyteFit {
  name: string;
  status: string;
  setsUsed: number;
  term: string | null;
  estimate: Maybe;
  se: Maybe;
  ratio: Maybe;
  ratioLower: Maybe;
  ratioUpper: Maybe;
  p: Maybe;
  q: Maybe;
  heterogeneityP: Maybe;
  missing: number;
  belowDetection: number;
  variation: Maybe;
  betweenPlates: Maybe;
  note: string | null;
}

interface Estimate {
  analytes?: AnalyteFit[];
  aic: Maybe;
  model: string;
  revision: number;
  status: string;
  sets: number;
  setsUsed: number;
  estimator?: string;
  boundsKind?: string;
  testKind?: string;
  warnings: string[];
  setsLeftOut: Record<string, number>;
  details?: {
    fromData: { term: string; kind: string; values: number[] }[];
    checks: { kind: string; term: string; p: number }[];
    contrasts: {
      kind: string;
      term: string;
      of: string;
      within: string;
      level: string;
      value: number;
      lower: number;
      upper: number;
    }[];
    advice: string[];
    attributable?: { name: string; fraction: number; lower: number; upper: number }[];
    imputed?: { imputations: number; people: number; missing: Record<string, number> } | null;
    heterogeneity?: { term: string; chiSquare: number; df: number; p: number } | null;
    family?: Membership | null;
    scan?: {
      term: string;
      analytes: number;
      tested: number;
      found: number;
      inflation: Maybe;
      betweenPlates: Maybe;
    } | null;
  };
  coefficients: Coefficient[];
  tests: { hypothesis: string; term: string | null; chiSquare: number; df: number; p: number }[];
  absoluteRisks: {
    name: string;
    from: number | string;
    to: number | string;
    risk: number;
    competing?: boolean;
    lower: Maybe;
    upper: Maybe;
  }[];
}

interface TrendPoint {
  revision: number;
  fitted: string | null;
  definition: string | null;
  completeThrough: number | string | null;
  coefficients: Pick<Coefficient, "name" | "estimate" | "lower" | "upper" | "sequentialLower" | "sequentialUpper">[];
}

interface VariableDefinition {
  type: string;
  measured?: boolean;
  column?: string;
  levels?: string[];
  reference?: string;
  missing?: string[];
}

interface Definition {
  id: string;
  name?: string;
  seed?: number;
  priority?: string;
  rows?: string;
  events?: string;
  timescale?: string;
  eventValues?: string[];
  unknownEvents?: string;
  report?: { smallestCount?: number };
  format?: { dates?: string; decimal?: string; missingDates?: string[]; ignoredColumns?: string[] };
  columns?: Record<string, string>;
  variables?: Record<string, VariableDefinition>;
  design: {
    type: string;
    by?: string;
    base?: string;
    cuts?:
      | number
      | (number | string)[]
      | { caseQuantiles?: number; resolved?: number | number[]; riskSetQuantiles?: number };
    match?: (string | { variable: string; within: number | string })[];
    [key: string]: unknown;
  };
  models?: Record<
    string,
    {
      formula?: string;
      excess?: (string | { terms: string; modifiers?: string })[];
      subset?: string;
      by?: string;
      missing?: string;
      imputations?: number;
      combine?: string;
      likelihood?: string;
      estimator?: string;
      penalty?: string;
      checks?: string[];
    }
  >;
}

interface DraftColumn {
  name: string;
  variable: string;
  examples: string[];
  levels: { code: string; label: string | null; rows: number }[];
  missing: number;
}

interface Draft {
  study: Definition;
  columns: DraftColumn[];
  open: { key: string; candidates: string[]; why: string }[];
  warnings: string[];
  remarks: Record<string, string | undefined>;
  unused: Record<string, VariableDefinition | undefined>;
  rowNames: boolean;
}

interface Receipt {
  dryRun: boolean;
  rows: number;
  warnings: string[];
  revision?: number;
  summary?: string;
  slips?: string[];
  ignoredColumns?: string[];
  records?: { kept: number; dropped: number };
}

interface Revision {
  revision: number;
  time: string;
  caller: string;
  table: string;
  counts: Record<string, number>;
  undoes?: number;
}

interface Batch {
  batch: number;
  issued: string;
  codes: string[];
  answered: number;
}

interface BatchQuality {
  setsSpanningBatches: number;
  waiting: number;
  variation: Record<string, { pairs: number; coefficient: number }>;
}

interface Status {
  etag: string;
  firstRevision?: number;
  id: string;
  study: Definition;
  revision: number;
  sampledRevision: Maybe;
  fittedRevision: Maybe;
  completeThrough: number | string | null;
  counts: Record<string, number | undefined>;
  flow: { name: string; description: string; removed: number; remaining: number }[];
  response: { stratum: string; members: number; measured: number; unmeasurable: number }[];
  warnings: string[];
  roles: string[];
  panels?: string[];
  tables: string[];
}

interface ListedSet {
  set: string;
  time: number | string | null;
  open: boolean;
  revision: number;
  members: ({ id: string; case: number; stratum: string; atRisk: Maybe; sampled: Maybe; weight: Maybe } & Record<
    string,
    string | Maybe
  >)[];
}

interface PlanRow extends Record<string, string | Maybe> {
  design: string;
  parameter: string;
  measured: number;
  efficiency: Maybe;
}

interface PlanPage {
  rows: PlanRow[];
  names: Record<string, string>;
  plot: string;
  measuredAs: string;
  warnings: string[];
  answer: { best?: { target: string; perStratum: number[]; measurements: number } | null };
}

interface Change {
  revision: number;
  upload: string;
  set: string;
  kind: string;
  person: string | null;
  cause: string;
  atRisk: Record<string, number>;
}

interface InputError {
  row: Maybe;
  column: string | null;
  message: string;
}

type Child = Node | string | number | null | undefined | false;

/** A page fills the main element, and stops its background work when the signal aborts. */
type Page = (main: HTMLElement, signal: AbortSignal, study: string, caller: { roles: string[] }) => Promise<void>;
