// What Spark's own event log says of an application's jobs.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export interface JobRecord {
  /** Its description, or else the call that started it. */
  name: string;
  endSeconds: number;
  shuffleBytes: number;
}

interface Event {
  Event: string;
  'Completion Time': number;
  Properties: Record<string, string | undefined>;
  'Stage Infos': { 'Stage ID': number; 'Stage Name': string }[];
  'Task Metrics'?: { 'Shuffle Write Metrics': { 'Shuffle Bytes Written': number } };
}

export function eventLogSettings(folder: string): Record<string, string> {
  return {
    'spark.eventLog.enabled': 'true',
    'spark.eventLog.dir': folder,
    'spark.eventLog.compress': 'false',
    'spark.eventLog.rolling.enabled': 'false',
  };
}

/** The folder holds the log of one application, whose jobs ran one after another. */
export function readJobs(folder: string): JobRecord[] {
  const [log] = readdirSync(folder).filter((name) => !name.startsWith('.'));
  const jobs: JobRecord[] = [];
  for (const line of readFileSync(join(folder, log), 'utf8').trimEnd().split('\n')) {
    const event = JSON.parse(line) as Event;
    const job = jobs.at(-1);
    if (event.Event === 'SparkListenerJobStart') {
      const [last] = event['Stage Infos'].toSorted((a, b) => b['Stage ID'] - a['Stage ID']);
      jobs.push({
        name: event.Properties['spark.job.description'] ?? last['Stage Name'],
        endSeconds: NaN,
        shuffleBytes: 0,
      });
    } else if (job && event.Event === 'SparkListenerJobEnd') {
      job.endSeconds = event['Completion Time'] / 1000;
    } else if (job && event.Event === 'SparkListenerTaskEnd') {
      job.shuffleBytes += event['Task Metrics']?.['Shuffle Write Metrics']['Shuffle Bytes Written'] ?? 0;
    }
  }
  return jobs;
}
