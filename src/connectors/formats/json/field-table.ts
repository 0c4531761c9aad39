import { COLON, type JsonParser } from './parser.ts';
import { phraseOf, type Phrase } from './scanner.ts';

export const UNWANTED = -1;

/** Bounds on what is remembered of fields that nobody wants, since the messages choose them. */
const MOST_UNWANTED = 512;
const LONGEST_UNWANTED = 100;

export interface Field {
  /** Its place among the wanted names, or {@link UNWANTED}. */
  readonly index: number;
  /** The name, its quotes and the colon, as they are usually written. The empty name is too short for one. */
  readonly phrase: Phrase | undefined;
  /** The field that came after it the last time. */
  next: Field | undefined;
}

function fieldOf(name: string, index: number): Field {
  return { index, phrase: name === '' ? undefined : phraseOf(`${JSON.stringify(name)}:`), next: undefined };
}

/** Tells the fields of an object apart. Producers keep to one order, so a name is as a rule compared, not decoded. */
export class FieldTable {
  /** Stands before the first field. */
  readonly opening: Field = fieldOf('', UNWANTED);
  readonly #fields: Map<string, Field>;
  #room = MOST_UNWANTED;

  constructor(wanted: readonly string[]) {
    this.#fields = new Map(wanted.map((name, index) => [name, fieldOf(name, index)]));
  }

  /** Steps over a name and its colon. */
  read(parser: JsonParser, previous: Field): Field {
    const likely = previous.next;
    parser.peek();
    return likely?.phrase !== undefined && parser.acceptAll(likely.phrase)
      ? likely
      : (previous.next = this.#lookUp(parser));
  }

  #lookUp(parser: JsonParser): Field {
    const name = parser.string();
    parser.expect(COLON);
    const known = this.#fields.get(name);
    if (known) return known;
    const field = fieldOf(name, UNWANTED);
    if (this.#room === 0 || name.length > LONGEST_UNWANTED) return field;
    this.#room--;
    this.#fields.set(name, field);
    return field;
  }
}
