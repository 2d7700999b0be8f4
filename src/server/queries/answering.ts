// What passes between the server and a thread. Errors lose their class on the way, so they go as data.
import { InputError, messageOf, UsageError } from '../../errors.js';
import { HttpError } from '../http-error.js';

export interface Query {
  name: string;
  input: unknown;
  /** What the pool adds, such as the model to answer from. */
  context: unknown;
}

export type Answer = { text: string } | { statusCode: number; message: string };

function statusOf(thrown: unknown): number {
  if (thrown instanceof HttpError) return thrown.statusCode;
  return thrown instanceof InputError || thrown instanceof UsageError ? 400 : 500;
}

/** Calls the method that the query names. */
export async function answer(
  { name, input }: Query,
  queriesOf: () => object | Promise<object>,
): Promise<Answer> {
  try {
    const result = await ((await queriesOf()) as Record<string, (input: unknown) => unknown>)[name](input);
    return { text: typeof result === 'string' ? result : JSON.stringify(result) };
  } catch (thrown) {
    return { statusCode: statusOf(thrown), message: messageOf(thrown) };
  }
}
