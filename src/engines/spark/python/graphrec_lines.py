"""Input files as RDDs of lines, made within the JVM. graphrec's own readers parse the lines."""

from __future__ import annotations

import re
from typing import Any

from pyspark import SparkContext
from pyspark.sql import Column, SparkSession, functions, types

JavaRDD = Any

# Past this, a double may not be the whole number that it looks like.
LARGEST_WHOLE = 2**53


def as_glob(path: str) -> str:
    """Hadoop takes every path as a glob."""
    return re.sub(r"([\\*?\[\]{}])", r"\\\1", path)


def lines_of_text(context: SparkContext, paths: list[str]) -> tuple[JavaRDD, dict[str, Any]]:
    # A comma ends a path in this list, and cannot be escaped.
    lines = context._jsc.textFile(",".join(as_glob(path).replace(",", "?") for path in paths), 1)
    splits = [partition.inputSplit().value() for partition in lines.partitions()]
    return lines, {"splits": [{"path": split.getPath().toString(), "start": split.getStart()} for split in splits]}


def quoted(text: Column) -> Column:
    return functions.concat(functions.lit('"'), functions.regexp_replace(text, '"', '""'), functions.lit('"'))


def cell_of(field: types.StructField) -> Column:
    column = functions.col("`" + field.name.replace("`", "``") + "`")
    kind = field.dataType
    if isinstance(kind, types.FractionalType):
        # An id that pandas stored as 7.0 is 7.
        number = column.cast("double")
        is_whole = (functions.abs(number) < LARGEST_WHOLE) & (number % 1 == 0)
        text = functions.when(is_whole, number.cast("long").cast("string")).otherwise(number.cast("string"))
    elif isinstance(kind, (types.ArrayType, types.MapType, types.StructType)):
        text = quoted(functions.to_json(column))
    elif isinstance(kind, (types.StringType, types.BinaryType)):
        text = quoted(column.cast("string"))
    else:
        text = column.cast("string")
    return functions.coalesce(text, functions.lit(""))


def lines_of_parquet(context: SparkContext, paths: list[str]) -> tuple[JavaRDD, dict[str, Any]]:
    """As CSV. The description has the names and the first rows, from which the columns are told."""
    table = SparkSession(context).read.option("mergeSchema", "true").parquet(*map(as_glob, paths))
    fields = [field for field in table.schema.fields if not re.fullmatch(r"__index_level_\d+__", field.name)]
    rows = table.select(functions.concat_ws(",", *map(cell_of, fields)))
    lines = getattr(rows._jdf, "as")(context._jvm.org.apache.spark.sql.Encoders.STRING()).toJavaRDD()
    return lines, {"names": [field.name for field in fields], "sample": [row[0] for row in rows.take(200)]}
