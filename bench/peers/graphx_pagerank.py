"""GraphX's own PageRank, called in the JVM: spark-submit graphx_pagerank.py EDGES PARTITIONS ROUNDS.

Prints the highest rank.
"""

import sys

from pyspark import SparkContext

RESET_CHANCE = 0.15


def main(path: str, partitions: str, rounds: str) -> None:
    context = SparkContext()
    spark = context._jvm.org.apache.spark
    integers = context._jvm.scala.reflect.ClassTag.Int()
    level = spark.storage.StorageLevel.MEMORY_AND_DISK()
    graph = spark.graphx.GraphLoader.edgeListFile(
        context._jsc.sc(), path, False, int(partitions), level, level
    )
    ranks = spark.graphx.lib.PageRank.run(graph, int(rounds), RESET_CHANCE, integers, integers).vertices()
    context.setJobDescription("result")
    pairs = spark.api.java.JavaPairRDD.fromJavaRDD(ranks.toJavaRDD())
    print("rank", pairs.values().max(context._jvm.java.util.Collections.reverseOrder().reversed()))
    context.stop()


main(*sys.argv[1:])
