/** The flags that a remedy spells out with their values, as options of migrateStore. */
export function flagsIn(remedy) {
  const values = (flag) =>
    [...remedy.matchAll(new RegExp(`--${flag} (?:'([^']*)'|(\\S*[/:]\\S*))`, 'g'))].map(
      ([, quoted, bare]) => quoted ?? bare,
    );
  return {
    accept: values('accept'),
    leaveOut: values('leave-out'),
    merge: values('merge').map((path) => ({ path })),
    rename: values('rename').map((value) => /^(?<from>.+)=(?<to>[^=]+)$/.exec(value).groups),
  };
}
