"""Runs the queries in a JSON file on a local Spark, and replaces the file by a line of values for each."""
import json
import os
import sys
import tempfile

from pyspark.sql import SparkSession

os.environ["PYSPARK_PYTHON"] = sys.executable
with open(sys.argv[1], encoding="utf-8") as file:
    queries = json.load(file)

with tempfile.TemporaryDirectory() as folder, open(sys.argv[1], "w") as file:
    spark = (
        SparkSession.builder.master("local[1]")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.ui.enabled", "false")
        .config("spark.sql.warehouse.dir", folder)
        .config("spark.sql.session.timeZone", "Asia/Tokyo")
        .getOrCreate()
    )
    for query in queries:
        columns = query["columns"]
        rows = [(i, *row) for i, row in enumerate(zip(*(column["values"] for column in columns)))]
        texts = spark.createDataFrame(rows, ", ".join(["id int"] + [f"c{j} string" for j in range(len(columns))]))
        typed = [texts[f"c{j}"].cast(column["type"]).alias(column["name"]) for j, column in enumerate(columns)]
        texts.select("id", *typed).createOrReplaceTempView("t")
        values = sorted(spark.sql(f"SELECT id, {query['expression']} FROM t").collect())
        print(*("NaN" if value is None else repr(value) for _, value in values), file=file)
    spark.stop()
