"""A warning keeps its severity and its cures inside pitviz, and is plain text outside."""

import pickle
from typing import NamedTuple

import openpyxl
import pypdf
import pytest

import pitviz
from pitviz.model.caveats import Caveat, Edit, GoTo, Severity, as_caveats, grave
from pitviz.study.kept.packing import fingerprint, pack, unpack
from tests import deposit

WARNING = grave("Cut", "It is cut.", Edit("Pad it", "source.pad", 7), GoTo("missing"))


class Run(NamedTuple):
    notes: tuple[Caveat, ...]


def stored(warning):
    return unpack(pack(Run((warning,))), Run).notes[0]


@pytest.mark.parametrize("copied", [stored, lambda warning: pickle.loads(pickle.dumps(warning))])
def test_a_copy_of_a_warning_is_whole(copied):
    copy = copied(WARNING)
    assert (copy, copy.severity, copy.headline) == ("It is cut.", Severity.GRAVE, "Cut")
    assert [type(cure) for cure in copy.cures] == [Edit, GoTo]
    assert copy.cures == (("Pad it", "source.pad", 7), ("missing",))


def test_a_run_that_stored_only_text_still_gives_warnings():
    assert fingerprint(Run((WARNING,))) == fingerprint(Run(("It is cut.",)))
    (note,) = as_caveats([stored("It is cut.")])
    assert (note, note.severity) == ("It is cut.", Severity.CAUTION)


@pytest.fixture
def model(tmp_path):
    """Return a model whose column TOPO draws a remark that names a flag."""
    table = {**deposit.columns(), "Value": deposit.values().tolist()}
    table["TOPO"] = [100 if z > 2 else 20 for z in deposit.indices()[:, 2]]
    return deposit.write(tmp_path / "m.csv", table)


def test_a_program_gets_plain_text_that_names_the_flag(model):
    solution = pitviz.solve(model, slopes=25)
    for warnings in (solution.warnings, solution.to_dict()["warnings"]):
        assert {type(warning) for warning in warnings} == {str}
        assert warnings[0].endswith("name it (--under-ground).")


@pytest.mark.parametrize(("dip", "is_cut"), [(25, True), (60, False)])
def test_documents_list_the_worst_first_and_claim_no_proof_beside_it(model, tmp_path, dip, is_cut):
    solution = pitviz.solve(model, slopes=dip)
    solution.save(tmp_path / "r.pdf")
    solution.save(tmp_path / "r.xlsx")
    pages = pypdf.PdfReader(tmp_path / "r.pdf").pages
    report = " ".join(" ".join(page.extract_text() for page in pages).split())
    rows = openpyxl.load_workbook(tmp_path / "r.xlsx").worksheets[0].values
    workbook = " ".join(str(cell) for row in rows for cell in row)
    for text in (report, workbook):
        assert '"Under ground" in the import settings' in text and "--under" not in text
        assert ("In doubt. Pit cuts the model's edge" in text) == is_cut
        if is_cut:
            assert text.index("The pit cuts rock") < text.index("TOPO does not look")
    assert ("Proven optimal" in report, "has confirmed" in report) == (not is_cut, not is_cut)
