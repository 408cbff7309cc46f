import pandas as pd
import pytest

from dress_assets.simulation import simulate


class Delivery:
    """A simulation, read back from its files alone."""

    def __init__(self, folder, **settings):
        self.folder = folder
        self.summary = simulate(folder, **settings)
        self.truth = pd.read_csv(folder / "truth.csv", dtype={"code": str})
        self.patients, self.medical, self.therapy = map(self.table, ("patient", "medical", "therapy"))
        self.terms, self.products = self.table("readcodes"), self.table("drugcodes")

        people = self.patients.merge(self.table("THINprac"), left_on="pracid", right_on="prac")
        people = people[people.patflag.isin(["A", "C"])]
        starts = [dates(people.regdate) + pd.Timedelta(days=365), dates(people.amr, "%d/%m/%Y")]
        ends = [dates(people.xferdate), dates(people.deathdate), dates(people.collectdate, "%d/%m/%Y")]
        self.follow_up = people[["pracid", "patid"]].assign(
            start=pd.concat(starts, axis=1).max(axis=1), end=pd.concat(ends, axis=1).min(axis=1)
        )

    def table(self, name):
        parts = sorted((self.folder / "extract").glob(f"{name}*.csv"))
        return pd.concat([pd.read_csv(part, dtype=str, keep_default_na=False) for part in parts])

    def new_users(self, drug, days_to_come=30):
        """Those whose very first prescription of any of the drug's products is usable."""
        names = self.products.genericname.str.lower()
        alone = self.products.atc[names.str.startswith(drug) & ~names.str.contains("/")]
        products = self.products.drugcode[names.str.contains(rf"\b{drug}\b") | self.products.atc.isin(alone)]
        rows = self.therapy[self.therapy.drugcode.isin(products) & (self.therapy.therflag == "Y")]
        first = rows.assign(day0=dates(rows.prscdate)).groupby(["pracid", "patid"], as_index=False).day0.min()
        first = first.merge(self.follow_up)
        return first[first.day0.between(first.start, first.end - pd.Timedelta(days=days_to_come))]

    def events_around(self, drug, days_to_come=30):
        """The new users' good events, each with its days from the first prescription."""
        events = self.medical[self.medical.medflag == "R"].merge(self.new_users(drug, days_to_come))
        return events.assign(code=events.medcode.str[:5], day=(dates(events.eventdate) - events.day0).dt.days)


def dates(column, layout="%Y%m%d"):
    return pd.to_datetime(column, format=layout, errors="coerce")


@pytest.fixture(scope="session")
def enriched(tmp_path_factory):
    return Delivery(tmp_path_factory.mktemp("enriched"), patients=6000, seed=3, enrichment=100)


@pytest.fixture(scope="session")
def harmless(tmp_path_factory):
    """The same world as `enriched`, without its side effects."""
    folder = tmp_path_factory.mktemp("harmless")
    return Delivery(
        folder,
        patients=4000,
        seed=3,
        enrichment=100,
        effects=False,
        events_per_patient=30,
        prescriptions_per_patient=20,
    )
