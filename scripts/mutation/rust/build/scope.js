export const clientVersion = '0.16.0';

/** What is mutated. Each part gets a score of its own. */
export const parts = [
  { crate: 'parsec-client', folder: 'src' },
  { crate: 'parsec-interface', folder: 'src/requests' },
  { crate: 'parsec-interface', folder: 'src/operations_protobuf' },
];

export const crateNames = [...new Set(parts.map(({ crate }) => crate))];
