// Requests to the server that the page came from.
import { useEffect, useState } from 'preact/hooks';

const TOKEN_KEY = 'graphrec-token';

export type Fields = Record<string, string | number | string[] | undefined>;

export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export function setToken(token: string): void {
  sessionStorage.setItem(TOKEN_KEY, token);
}

export function queryOf(fields: Fields): string {
  return String(
    new URLSearchParams(
      Object.entries(fields).flatMap(([name, value]) =>
        [value ?? []].flat().map((each) => [name, String(each)]),
      ),
    ),
  );
}

export async function request(url: string, body?: string): Promise<Response> {
  const token = sessionStorage.getItem(TOKEN_KEY);
  const headers = {
    ...(token && { authorization: `Bearer ${token}` }),
    ...(body && { 'content-type': 'application/json' }),
  };
  const response = await fetch(url, { method: body ? 'POST' : 'GET', headers, body }).catch(() =>
    Promise.reject(new ApiError(0, 'The server cannot be reached. Is graphrec serve still running?')),
  );
  if (response.ok) return response;
  const { message = response.statusText } = (await response.json().catch(() => ({}))) as { message?: string };
  throw new ApiError(response.status, message);
}

export interface Fetched<T> {
  /** The last answer, which stays while the next one loads. */
  data?: T;
  error?: ApiError;
  isLoading: boolean;
  retry: () => void;
}

/** With no `url` it asks for nothing. `delay` lets typing or dragging settle first. */
export function useApi<T>(
  url: string | undefined,
  { body, delay = 0 }: { body?: unknown; delay?: number } = {},
): Fetched<T> {
  const text = JSON.stringify(body) as string | undefined;
  const [attempt, setAttempt] = useState(0);
  const key = `${attempt} ${url} ${text}`;
  const [answer, setAnswer] = useState<{ key?: string; data?: T; error?: ApiError }>({});
  useEffect(() => {
    if (url === undefined) return setAnswer({});
    let isWanted = true;
    const load = async (): Promise<void> => {
      const outcome = await request(url, text).then(
        async (response) => ({ data: (await response.json()) as T }),
        (error: ApiError) => ({ error }),
      );
      if (isWanted) setAnswer({ key, ...outcome });
    };
    const timer = setTimeout(() => void load(), delay);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [key]);
  const isLoading = url !== undefined && answer.key !== key;
  return {
    data: answer.data,
    error: isLoading ? undefined : answer.error,
    isLoading,
    retry: () => setAttempt(attempt + 1),
  };
}
