/** The replies that a review of a version is made of. */

export interface Difference {
  same: boolean | null;
  both: string | null;
  only_old: string | null;
  only_new: string | null;
  costs: Record<string, { change: number[] | null; exact?: boolean }>;
  changes: { message: string }[];
  examples: { kind: string; message: string }[];
  notes: string[];
}

export interface Validation {
  passed: boolean;
  sheets: string[];
  rows: number;
  failed: number;
  failures: { file: string; line: number; reason: string }[];
  warnings: string[];
  error: string | null;
}

export interface Impact {
  total: number;
  checked: number;
  broken: number;
  repriced: number;
  unpriced: number;
  costs: Record<string, number>;
  examples: { id: string; title: string; version: number; reason: string }[];
}
