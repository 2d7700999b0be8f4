// What Spark needs to reach the S3 server through `s3a://`.
import { type Artifact, installJars } from './maven.js';
import type { S3Server } from './s3.js';
import { confArguments, type Spark } from './spark.js';

const IN_SPARK = ['io.netty', 'org.apache.httpcomponents', 'org.slf4j', 'commons-logging', 'joda-time'];
const JACKSON = 'com.fasterxml.jackson.core';

function sdkModules(group: string, version: string, modules: string[]): Artifact[] {
  return modules.map((name) => ({ id: `${group}:${name}:${version}`, without: [...IN_SPARK, JACKSON] }));
}

/** By Hadoop's version, the modules of the AWS SDK that it uses. The bundle of all is hundreds of megabytes. */
const AWS_SDK: Record<string, Artifact[] | undefined> = {
  '3.3': sdkModules('com.amazonaws', '1.12.797', [
    'aws-java-sdk-s3',
    'aws-java-sdk-sts',
    'aws-java-sdk-dynamodb',
  ]),
  '3.4': sdkModules('software.amazon.awssdk', '2.29.52', [
    's3',
    's3-transfer-manager',
    'sts',
    'apache-client',
    'netty-nio-client',
  ]),
};

/** The `--conf` arguments for a job that runs on this machine. */
export async function s3aArguments(spark: Spark, { endpoint, env }: S3Server): Promise<string[]> {
  const { hadoopVersion } = spark;
  const sdk = AWS_SDK[hadoopVersion.replace(/\.\d+$/, '')];
  if (!sdk) {
    throw new Error(`No AWS SDK is pinned for Hadoop ${hadoopVersion}. Add one to test/services/s3a.ts.`);
  }
  const connector = { id: `org.apache.hadoop:hadoop-aws:${hadoopVersion}`, without: ['*'] };
  const classPath = await installJars(`s3a-${hadoopVersion}`, [connector, ...sdk]);

  return confArguments({
    'spark.driver.extraClassPath': classPath,
    'spark.executor.extraClassPath': classPath,
    'spark.hadoop.fs.s3a.endpoint': endpoint,
    'spark.hadoop.fs.s3a.endpoint.region': env.AWS_REGION,
    'spark.hadoop.fs.s3a.path.style.access': 'true',
    'spark.hadoop.fs.s3a.connection.ssl.enabled': 'false',
    'spark.hadoop.fs.s3a.access.key': env.AWS_ACCESS_KEY_ID,
    'spark.hadoop.fs.s3a.secret.key': env.AWS_SECRET_ACCESS_KEY,
    // The default list of providers ends with the instance metadata service.
    'spark.hadoop.fs.s3a.aws.credentials.provider': 'org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider',
  });
}
