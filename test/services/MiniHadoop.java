import java.io.BufferedReader;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.MiniYARNCluster;

/** Runs HDFS or YARN in the current folder, on loopback, for hadoop.ts. */
public class MiniHadoop {
  private static final String LOOPBACK = "127.0.0.1";

  public static void main(String[] args) {
    try {
      if (args[0].equals("hdfs")) serveCopies(startHdfs());
      else startYarn();
    } catch (Throwable problem) {
      problem.printStackTrace();
      // The threads of a half-started cluster would keep the process alive.
      System.exit(1);
    }
  }

  private static FileSystem startHdfs() throws IOException {
    MiniDFSCluster cluster =
        new MiniDFSCluster.Builder(new Configuration(), new File("hdfs").getAbsoluteFile()).build();
    cluster.waitActive();
    System.out.println("HDFS is at hdfs://" + LOOPBACK + ":" + cluster.getNameNodePort());
    return cluster.getFileSystem();
  }

  /** A request is a line of four tab-separated fields: a number, put or get, the source and the target. */
  private static void serveCopies(FileSystem hdfs) throws IOException {
    BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line = requests.readLine(); line != null; line = requests.readLine()) {
      String[] fields = line.split("\t");
      Path source = new Path(fields[2]);
      Path target = new Path(fields[3]);
      String outcome = "done";
      try {
        if (fields[1].equals("put")) hdfs.copyFromLocalFile(source, target);
        else hdfs.copyToLocalFile(false, source, target, /* without .crc files */ true);
      } catch (IOException | IllegalArgumentException problem) {
        outcome = problem.toString();
      }
      System.out.println("Copy " + fields[0] + ": " + outcome);
    }
  }

  private static void startYarn() throws Exception {
    YarnConfiguration settings = new YarnConfiguration();
    settings.set("yarn.resourcemanager.bind-host", LOOPBACK);
    settings.set("yarn.nodemanager.bind-host", LOOPBACK);
    settings.setInt("yarn.minicluster.yarn.nodemanager.resource.memory-mb", 8192);
    settings.setBoolean("yarn.nodemanager.vmem-check-enabled", false);
    settings.setBoolean("yarn.nodemanager.disk-health-checker.enable", false);
    settings.setInt("yarn.resourcemanager.nodemanagers.heartbeat-interval-ms", 200);
    settings.setFloat("yarn.scheduler.capacity.maximum-am-resource-percent", 1);
    settings.set("yarn.scheduler.capacity.root.queues", "default");
    settings.setInt("yarn.scheduler.capacity.root.default.capacity", 100);
    // Containers find java, python3 and node as the tests do.
    settings.set("yarn.nodemanager.env-whitelist", "JAVA_HOME,PATH,LANG,SPARK_LOCAL_IP");

    MiniYARNCluster cluster = new MiniYARNCluster("yarn", 1, 1, 1);
    cluster.init(settings);
    Runtime.getRuntime().addShutdownHook(new Thread(MiniHadoop::endWithContainers));
    cluster.start();
    if (!cluster.waitForNodeManagersToConnect(60_000)) throw new IOException("No node manager connected.");

    File folder = new File("conf").getAbsoluteFile();
    writeClientSettings(cluster.getConfig(), folder);
    System.out.println("YARN's settings are in " + folder);
    Thread.currentThread().join();
  }

  /** Containers have process groups of their own, and the cluster's orderly stop is slow to end them. */
  private static void endWithContainers() {
    ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly);
    Runtime.getRuntime().halt(0);
  }

  /** Only the addresses, since the cluster's other settings may not suit a client of another version. */
  private static void writeClientSettings(Configuration cluster, File folder) throws IOException {
    Configuration client = new Configuration(false);
    String[] addresses = {
      YarnConfiguration.RM_ADDRESS, YarnConfiguration.RM_SCHEDULER_ADDRESS, YarnConfiguration.RM_WEBAPP_ADDRESS
    };
    for (String key : addresses) client.set(key, cluster.get(key).replaceFirst(".*:", LOOPBACK + ":"));
    folder.mkdir();
    try (OutputStream file = new FileOutputStream(new File(folder, "yarn-site.xml"))) {
      client.writeXml(file);
    }
    // Hadoop's command-line tools refuse to start without one.
    java.nio.file.Files.writeString(new File(folder, "core-site.xml").toPath(), "<configuration/>");
  }
}
