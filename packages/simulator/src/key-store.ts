import type { Attributes } from './mbed/attributes.js';
import type { KeyMaterial } from './mbed/key-material.js';
import { refuse } from './refusal.js';

export interface Key {
  /** As they were asked for, so `key_bits` may be 0. */
  readonly attributes: Attributes;
  readonly material: KeyMaterial;
}

/** One application's keys, by name. */
export class ApplicationKeys {
  constructor(
    private readonly all: Map<string, Map<string, Key>>,
    private readonly application: string,
  ) {}

  list(): [string, Key][] {
    return [...(this.all.get(this.application) ?? [])];
  }

  get(name: string): Key {
    const key = this.all.get(this.application)?.get(name);
    return key ?? refuse('PsaErrorDoesNotExist', `${this.#describe(name)} does not exist`);
  }

  /** The name is checked before the key is made, as in the service. */
  add(name: string, makeKey: () => Key): void {
    const keys = this.all.get(this.application) ?? new Map<string, Key>();
    if (keys.has(name)) refuse('PsaErrorAlreadyExists', `${this.#describe(name)} already exists`);
    this.all.set(this.application, keys.set(name, makeKey()));
  }

  remove(name: string): void {
    const keys = this.all.get(this.application);
    keys?.delete(name);
    if (keys?.size === 0) this.all.delete(this.application);
  }

  #describe(name: string): string {
    return `key ${JSON.stringify(name)} of application ${JSON.stringify(this.application)}`;
  }
}

export class KeyStore {
  readonly #all = new Map<string, Map<string, Key>>();

  of(application: string): ApplicationKeys {
    return new ApplicationKeys(this.#all, application);
  }

  /** Those that have a key, in the order of their UTF-8 bytes. */
  applications(): string[] {
    return [...this.#all.keys()].sort((one, other) => Buffer.compare(Buffer.from(one), Buffer.from(other)));
  }

  removeApplication(application: string): void {
    this.#all.delete(application);
  }

  copy(): KeyStore {
    const copy = new KeyStore();
    for (const [application, keys] of this.#all) copy.#all.set(application, new Map(keys));
    return copy;
  }
}
