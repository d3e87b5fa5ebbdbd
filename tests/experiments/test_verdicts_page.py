"""docs/verdicts.md is written by a slow script, so check that it still matches the configs."""

from pathlib import Path

from cecx.experiments.config.document import Document
from cecx.experiments.config.schema import shipped_configs, validate

PAGE = Path(__file__).parents[2] / "docs" / "verdicts.md"


def test_every_published_claim_is_listed_with_its_verdict_and_reason():
    text = PAGE.read_text().replace("**", "")
    documents = {name: Document.read(path) for name, path in shipped_configs().items()}
    papers = {name: validate(own) for name, own in documents.items() if "paper" in own.data}
    claims = [(name, claim) for name in papers for claim in papers[name].claims if claim.section]
    assert len(claims) > 40
    for name, claim in claims:
        assert f"| {name} | {claim.claim} | {claim.section} | {claim.verdict} |" in text
        assert claim.reason in text
        assert claim.verdict != "fails", "A published claim is contradicted, or not reproduced."
