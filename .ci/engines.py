"""Has Delta, Iceberg and ClickHouse read what uproar writes, and uproar read ClickHouse's states.

Usage: engines.py INSPECT, the path of `uproar-inspect`, which does the converting.
"""

import json
import struct
import subprocess
import sys
import tempfile
import uuid
from pathlib import Path
from typing import Any

import chdb
import pyarrow
import pyarrow.parquet
from deltalake import DeltaTable, QueryBuilder
from pyiceberg.table.deletion_vector import deletion_vectors_from_puffin_file
from pyiceberg.table.puffin import PuffinFile
from pyroaring import BitMap, BitMap64

ROWS: int = 200_000
SETS: dict[str, list[int]] = {
    "empty": [],
    "one": [3],
    "small": [3, 4, 7, 11, 18, 29],
    "just too many for a list": list(range(0, 330, 10)),
    "array": list(range(0, ROWS, 97)),
    "bitset": list(range(0, ROWS, 3)),
    "runs": [row for row in range(ROWS) if row % 5000 < 3000],
}
Z85: str = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#"


def convert(data: bytes, target: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        source, out = Path(folder, "in"), Path(folder, "out")
        source.write_bytes(data)
        subprocess.run([sys.argv[1], source, "--to", out, "--as", target], check=True, stdout=subprocess.DEVNULL)
        return out.read_bytes()


def written(values: list[int], bits: int, target: str) -> bytes:
    bitmap: Any = BitMap(values) if bits == 32 else BitMap64(values)
    bitmap.run_optimize()
    return convert(bitmap.serialize(), target)


def delta_rows(folder: Path, vector: dict[str, Any]) -> list[int]:
    """The rows of a table in `folder` whose one data file has this deletion vector."""
    data: Path = folder / "rows.parquet"
    pyarrow.parquet.write_table(pyarrow.table({"id": list(range(ROWS))}), data)
    schema = {"type": "struct", "fields": [{"name": "id", "type": "long", "nullable": True, "metadata": {}}]}
    features: list[str] = ["deletionVectors"]
    actions: dict[str, Any] = {
        "protocol": {"minReaderVersion": 3, "minWriterVersion": 7, "readerFeatures": features, "writerFeatures": features},
        "metaData": {
            "id": str(uuid.UUID(int=1)),
            "format": {"provider": "parquet", "options": {}},
            "schemaString": json.dumps(schema),
            "partitionColumns": [],
            "configuration": {"delta.enableDeletionVectors": "true"},
        },
        "add": {
            "path": data.name,
            "partitionValues": {},
            "size": data.stat().st_size,
            "modificationTime": 0,
            "dataChange": True,
            "stats": json.dumps({"numRecords": ROWS}),
            "deletionVector": vector,
        },
    }
    (folder / "_delta_log").mkdir(exist_ok=True)
    log: str = "\n".join(json.dumps({name: action}) for name, action in actions.items())
    (folder / "_delta_log" / f"{0:020}.json").write_text(log)
    table = QueryBuilder().register("t", DeltaTable(folder)).execute("select id from t").read_all()
    return sorted(pyarrow.table(table)["id"].to_pylist())


def check_delta(values: list[int]) -> None:
    frame, name = written(values, 64, "deletion-vector"), uuid.UUID(int=0x0123456789ABCDEF0011223344556677)
    encoded: str = "".join(Z85[word // 85**place % 85] for word in struct.unpack(">4I", name.bytes) for place in range(4, -1, -1))
    sizes: dict[str, int] = {"sizeInBytes": len(frame) - 8, "cardinality": len(values)}
    for place in (
        {"storageType": "u", "pathOrInlineDv": encoded, "offset": 1},
        {"storageType": "i", "pathOrInlineDv": written(values, 64, "z85").decode()},
    ):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, f"deletion_vector_{name}.bin").write_bytes(b"\x01" + frame)
            assert delta_rows(Path(folder), {**place, **sizes}) == sorted(set(range(ROWS)) - set(values))


def check_iceberg(values: list[int]) -> None:
    frame: bytes = written(values, 64, "deletion-vector")
    blob: dict[str, Any] = {
        "type": "deletion-vector-v1",
        "fields": [2147483645],
        "snapshot-id": -1,
        "sequence-number": -1,
        "offset": 4,
        "length": len(frame),
        "properties": {"referenced-data-file": "rows.parquet", "cardinality": str(len(values))},
    }
    footer: bytes = json.dumps({"blobs": [blob], "properties": {}}).encode()
    puffin: bytes = b"PFA1" + frame + b"PFA1" + footer + struct.pack("<II", len(footer), 0) + b"PFA1"
    (vector,) = deletion_vectors_from_puffin_file(PuffinFile(puffin))
    # pyiceberg cannot list the values of an empty vector, so that one is only opened.
    assert not values or vector.to_vector().to_pylist() == values


def check_clickhouse(values: list[int], bits: int) -> None:
    def query(sql: str) -> str:
        return str(chdb.query(sql, "TSV").bytes().decode().strip())

    with tempfile.TemporaryDirectory() as folder:
        # Both go through files, as a query has a limited length.
        Path(folder, "state").write_bytes(written(values, bits, "clickhouse"))
        Path(folder, "values").write_text("".join(f"{value}\n" for value in values))
        ours: str = f"CAST(file('{folder}/state') AS AggregateFunction(groupBitmap, UInt{bits}))"
        assert json.loads(query(f"SELECT arraySort(bitmapToArray({ours}))")) == values
        dump: str = query(f"SELECT hex(groupBitmapState(x)) FROM file('{folder}/values', 'TSV', 'x UInt{bits}')")
    portable: bytes = convert(dump.encode(), "portable")
    # An empty state does not show its width.
    assert list(BitMap.deserialize(portable) if bits == 32 or not values else BitMap64.deserialize(portable)) == values


def check_clickhouse_signed(bits: int, count: int) -> None:
    """A state of a signed type holds each number as the unsigned one with the same bits."""
    sql: str = f"SELECT hex(groupBitmapState(toInt{bits}(number - 3))) FROM numbers({count})"
    portable: bytes = convert(chdb.query(sql, "TSV").bytes(), "portable")
    found: Any = BitMap.deserialize(portable) if bits == 32 else BitMap64.deserialize(portable)
    assert list(found) == sorted((number - 3) % 2**bits for number in range(count))


def main() -> None:
    for bits, count in ((32, 5), (32, 100), (64, 5), (64, 100)):
        check_clickhouse_signed(bits, count)
    for name, values in SETS.items():
        far: list[int] = sorted(value + (value % 3 << 33) for value in values)
        check_delta(values)
        check_iceberg(far)
        check_clickhouse(values, 32)
        check_clickhouse(far, 64)
        print(f"{name}: Delta, Iceberg and ClickHouse agree")


if __name__ == "__main__":
    main()
