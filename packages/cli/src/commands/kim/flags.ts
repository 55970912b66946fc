/** The flags of a command, from the options of the function behind it. */
export type FlagsOf<Options> = Omit<Options, 'configPath' | 'newConfigPath' | 'signal'> & {
  config?: string;
  newConfig?: string;
  all?: boolean;
  json?: boolean;
};
