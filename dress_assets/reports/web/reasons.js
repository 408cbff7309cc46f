// Why a code ranks where it does, in plain words. Sentences use only the page's data, so they hide what it hides.

const riskWindow = `the ${counted(about.days, "day")} after`;
const afterAndBefore = (row) =>
  `${counted(row.after, "new user")} had it in ${riskWindow} the first prescription and ${asCount(row.before)} in as many days before`;

/** For each method: the columns that its explanation needs, and the explanation. Any other gives just its score. */
const GROUNDS = {
  dress_plus: {
    needs: ["score_dress_plus", "fdr"],
    say: (row) =>
      `of the probability that the drug causes its condition: its score is ${asScore(row.score_dress_plus)}, and its ` +
      `false discovery rate ${asShare(row.fdr)}`,
  },
  dress: {
    needs: ["after", "before", "expect", "score_dress"],
    say: (row) =>
      `${afterAndBefore(row)}; leaving out those who had it in both` +
      `${row.cluster === "noise" ? ", and dividing by β as it is in the noise cluster," : ""} ` +
      `gives a score of ${asScore(row.score_dress)}`,
  },
  oe: {
    needs: ["score_oe"],
    say: (row) =>
      `on the day of prescription and in ${riskWindow} it was recorded ${asScore(2 ** row.score_oe)} times as ` +
      "often as expected from other prescriptions and from the same patients two years earlier",
  },
  mutara: {
    needs: ["score_mutara"],
    say: (row) =>
      `new users who had been free of it for 180 days had it ${row.score_mutara > 0 ? "more" : "no more"} often ` +
      `than patients who never took the drug, with a leverage of ${asScore(row.score_mutara)}`,
  },
  hunt: {
    needs: ["score_hunt"],
    say: (row) =>
      `its place among the codes ${row.score_hunt > 1 ? "rises" : row.score_hunt < 1 ? "falls" : "stays the same"} ` +
      `when patients who already had it are left out, with a ratio of ranks of ${asScore(row.score_hunt)}`,
  },
};

function whyItRanks(row) {
  const method = about.methods[about.method];
  if (!known(row.rank)) return `${method} removed this code. The reason: ${row.removed_because}.`;

  const opening = `${method} ranks it ${asRank(row.rank)}`;
  const score = `score_${about.method}`;
  const { needs, say } = GROUNDS[about.method] ?? { needs: [score], say: () => `its score is ${asScore(row[score])}` };
  const ending = movedDown(row) ? `; it was moved down (${row.moved_down_because}).` : ".";
  if (!known(row.detail)) return `${opening}${ending}`;
  return known(...needs.map((name) => row[name]))
    ? `${opening} because ${say(row)}${ending}`
    : `${opening} on figures that are hidden, as they could give away a small count${ending}`;
}

function labelRemark(row) {
  const reason = Object.hasOwn(about.labelReasons, row.code) ? ` (${about.labelReasons[row.code]})` : "";
  const label = row.label ? `Label: ${asWords(row.label)}${reason}.` : "No label.";
  return row.cluster ? `${label} The paper’s method, DRESS, clusters it with codes labelled “${asWords(row.cluster)}”; leads do not use clusters.` : label;
}
