// Sets of jars from Maven Central.
import { createHash } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { installOnce, runTool } from './install.js';

const COPY_DEPENDENCIES = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies';

export interface Artifact {
  /** `group:artifact:version` */
  id: string;
  /** Groups of its dependencies to leave out; `*` is all. */
  without?: string[];
}

function dependencyXml({ id, without = [] }: Artifact): string {
  const [group, artifact, version] = id.split(':');
  const exclusions = without.map(
    (excluded) => `<exclusion><groupId>${excluded}</groupId><artifactId>*</artifactId></exclusion>`,
  );
  return `<dependency>
    <groupId>${group}</groupId><artifactId>${artifact}</artifactId><version>${version}</version>
    <exclusions>${exclusions.join('')}</exclusions>
  </dependency>`;
}

/** A class path entry for the artifacts and what they depend on. */
export async function installJars(name: string, artifacts: Artifact[]): Promise<string> {
  const pom = `<project>
    <modelVersion>4.0.0</modelVersion>
    <groupId>graphrec</groupId><artifactId>${name}</artifactId><version>0</version>
    <dependencies>${artifacts.map(dependencyXml).join('\n')}</dependencies>
  </project>`;
  const digest = createHash('sha256').update(pom).digest('hex').slice(0, 8);

  const installed = await installOnce(`${name}-${digest}`, async (folder) => {
    await writeFile(join(folder, 'pom.xml'), pom);
    await runTool('mvn', [
      '--batch-mode',
      '--quiet',
      `--file=${join(folder, 'pom.xml')}`,
      `-DoutputDirectory=${folder}`,
      // Each download then has a temporary file of its own, so two runs can share Maven's cache.
      '-Daether.connector.resumeDownloads=false',
      COPY_DEPENDENCIES,
    ]);
  });
  return join(installed, '*');
}
