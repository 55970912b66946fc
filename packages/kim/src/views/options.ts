export interface ViewOptions {
  readonly colour?: boolean;
  /** Show every key, finding and assumption. */
  readonly all?: boolean;
}
