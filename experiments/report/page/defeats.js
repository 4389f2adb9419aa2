// The list of a method's defeats and failures, from the means that explorer.py holds.

const means = JSON.parse(document.getElementById("means").textContent);

// The texts of two means, with more digits if they would read alike.
function textsApart({ sign, losses, texts }, c, pair) {
  let shown = pair.map((v) => texts[c][v]);
  const [own, best] = pair.map((v) => losses[c][v]);
  if (own === "incomplete") return [`${shown[0]}†`, shown[1]];
  for (let digits = 3; Number(shown[0]) === Number(shown[1]); digits++) {
    shown = [own, best].map((loss) => (sign * loss).toPrecision(digits));
  }
  return shown;
}

function defeatsOf(method) {
  return means.metrics.flatMap((metric) =>
    metric.losses.flatMap((losses, c) => {
      const own = losses[method] === "incomplete" ? Infinity : (losses[method] ?? -Infinity);
      const ahead = [...losses.keys()].filter((v) => typeof losses[v] === "number" && losses[v] < own);
      ahead.sort((a, b) => losses[a] - losses[b]);
      return ahead.length ? [{ metric, c, ahead, best: ahead.filter((v) => losses[v] === losses[ahead[0]]) }] : [];
    }),
  );
}

function listDefeats() {
  const { selectedIndex: method, options } = menu("method");
  const fits = (name, index) => !menu(name) || menu(name).selectedIndex === index;
  const all = defeatsOf(method);
  const chosen = all.filter(({ metric, c }) => fits("metric", metric.index) && fits("noise", means.conditions[c].noise));
  const table = document.getElementById("beaten");
  table.hidden = !chosen.length;
  table.querySelector("[aria-sort]")?.removeAttribute("aria-sort");
  table.tBodies[0].replaceChildren();
  for (const { metric, c, ahead, best } of chosen) {
    const row = table.tBodies[0].insertRow();
    const winners = best.map((v) => options[v].text).join("; ");
    const cells = [means.conditions[c].name, metric.label, ...textsApart(metric, c, [method, best[0]]), winners, ahead.length];
    for (const text of cells) row.insertCell().textContent = text;
  }
  const scope = ["metric", "noise"].filter(menu).map((name) => menu(name).value).join("; ");
  document.getElementById("tally").textContent =
    `Defeats by any metric in any noise: ${all.length || "none"}.` + (scope && ` For ${scope}: ${chosen.length || "none"}.`);
  const failures = means.failures.filter((each) => each.method === method).map(({ condition, count, of, cause }) => {
    const textContent = `It failed on ${count} of ${of} realizations of ${means.conditions[condition].name}: ${cause}`;
    return Object.assign(document.createElement("li"), { textContent });
  });
  document.getElementById("failures").replaceChildren(...failures);
}
