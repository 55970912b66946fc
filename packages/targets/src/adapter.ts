export type Runtime = 'process' | 'container';

export interface PrepareOptions {
  runtime?: Runtime;
  /** Called with what a slow step is doing, a line at a time. */
  progress?: (line: string) => void;
  signal?: AbortSignal;
}

export interface LaunchOptions {
  /** Holds the channel and every service socket. A container sees it at the same path, and nothing else. */
  socketFolder: string;
  env: Record<string, string>;
}

export interface RunningAdapter {
  /** Resolves, and never rejects, with how it ended: "exit code 101", "signal SIGSEGV". */
  readonly ended: Promise<string>;
  /** The end of what it has printed on standard output and error. */
  output(): string;
  /** The CPU time that it and its children have used, or undefined if that cannot be read. */
  cpuTimeMs?(): Promise<number | undefined>;
  /** Ends it and everything that it started. */
  stop(): Promise<void>;
}

/** A client whose adapter is built and ready to launch. */
export interface PreparedClient {
  readonly id: string;
  readonly language: 'rust' | 'go' | 'node' | 'exec';
  /** The version that the release or source folder declares; known failures are matched against it. */
  readonly version: string | undefined;
  launch(options: LaunchOptions): Promise<RunningAdapter>;
}
