import re
from pathlib import Path

import pytest


def records(path):
    entries = (entry.split("\n", 1) for entry in Path(path).read_text().split(">")[1:])
    return {header.split()[0]: bases.replace("\n", "") for header, bases in entries}


@pytest.mark.parametrize(
    "kind", [["pair"], ["genome", "--contigs", "20"], ["genome", "--repeats", "0.4"]]
)
def test_truth_describes_the_sequences(simulate, kind):
    target_path, query_path = simulate(*kind, "--length", "200000")
    (target,), queries = records(target_path).values(), records(query_path)
    truth = Path(target_path.replace("target.fa", "truth.paf")).read_text()
    rows = [line.split("\t") for line in truth.splitlines()]
    assert {row[4] for row in rows} == {"+", "-"}
    for row in rows:
        target_part = target[int(row[7]) : int(row[8])]
        query_part = queries[row[0]][int(row[2]) : int(row[3])]
        if row[4] == "-":
            query_part = query_part.translate(str.maketrans("ACGTacgt", "TGCAtgca"))[::-1]
        in_target, in_query = iter(target_part), iter(query_part)
        for length, operation in re.findall(r"(\d+)([=XID])", row[12]):
            for _ in range(int(length)):
                target_base = next(in_target) if operation != "I" else None
                query_base = next(in_query) if operation != "D" else None
                assert (target_base == query_base) == (operation == "=")
        assert [*in_target, *in_query] == []


def test_contigs_hold_the_same_bases(simulate):
    whole = records(simulate("tandem", "--copies", "20")[1])["simulated_query"]
    contigs = records(simulate("tandem", "--copies", "20", "--contigs", "50")[1])
    in_order = sorted(contigs, key=lambda name: int(name.rpartition("_")[2]))
    assert len(contigs) == 50
    assert "".join(contigs[name] for name in in_order) == whole


def test_transposons_are_in_lower_case_and_the_query_has_more(simulate):
    paths = simulate("genome", "--length", "500000", "--repeats", "0.4")
    target, query = (sum(map(str.islower, *records(path).values())) for path in paths)
    assert target == pytest.approx(200_000, rel=0.15)
    assert query > 1.1 * target
