"""Renders a DataFrame of recipients by piping each partition through `rpl launch`."""

import argparse
import os
import shlex
import sys
from pathlib import Path

from pyspark.sql import SparkSession, functions as F

HERE = Path(__file__).resolve().parent
RESULT = "row long, status string, output string, reason string"


def launch(recipients, rpl, template, variables=()):
    """Returns each recipient's `id`, with its `status` and its `output` or `reason`."""
    # Spark leaves NULL fields out unless it is told not to, and `!` would not see them.
    record = F.to_json(F.struct("*"), {"ignoreNullFields": "false"})
    # `row` counts within a partition, so results are matched to recipients by position. The
    # checkpoint fixes the order for the two passes.
    rows = recipients.select("id", record.alias("record")).localCheckpoint().rdd
    # Spark runs one task on each core, so each task takes one thread.
    command = [rpl, "launch", template, "--recipients", "-", "--threads", "1", "--quiet"]
    # `pipe` starts the command in an empty environment, where it would not even be found.
    environment = {name: os.environ[name] for name in ["PATH", *variables]}
    records = rows.map(lambda row: row.record)
    lines = records.pipe(shlex.join(command), env=environment, checkCode=True)

    def by_position(partition, items):
        return (((partition, position), item) for position, item in enumerate(items))

    ids = rows.map(lambda row: row.id).mapPartitionsWithIndex(by_position)
    pairs = ids.join(lines.mapPartitionsWithIndex(by_position)).values()
    results = recipients.sparkSession.createDataFrame(pairs, "id string, line string")
    results = results.select("id", F.from_json("line", RESULT).alias("result"))
    return results.select("id", "result.status", "result.output", "result.reason")


def sample_recipients(spark, count):
    number = F.col("id")
    return spark.range(1, count + 1, numPartitions=4).select(
        F.format_string("%07d", number).alias("id"),
        F.when(number % 7 != 0, F.format_string("Zoë %d", number)).alias("name"),
        (number * 37 % 5000).alias("points"),
        (number % 10 != 0).alias("subscribed"),
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", help="a new folder for the results, as Parquet")
    parser.add_argument("--rpl", default="rpl", help="the rpl command on every executor")
    parser.add_argument("--count", type=int, default=10_000, help="recipients to make up")
    arguments = parser.parse_args()

    spark = SparkSession.builder.appName("rpl-launch").getOrCreate()
    recipients = sample_recipients(spark, arguments.count)
    launch(recipients, arguments.rpl, str(HERE / "points.htm")).write.parquet(arguments.out)

    results = spark.read.parquet(arguments.out)
    results.orderBy("id").show(10, truncate=70)
    results.groupBy("status").count().show()
    if results.count() != arguments.count:
        sys.exit("some recipients have no result")


if __name__ == "__main__":
    main()
