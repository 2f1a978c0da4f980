// Returns a function from a search's text to the agents that have it, whatever the case and accents, or to null if it is blank.
function searchAmong(agents) {
  const spellings = { ø: "o", ł: "l", đ: "d", ħ: "h", ı: "i", ß: "ss", æ: "ae", œ: "oe" }; // Unicode does not take these apart
  const unaccented = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "");
  const plain = (text) => unaccented(text).toLowerCase().replace(/\P{ASCII}/gu, (letter) => spellings[letter] ?? letter);
  const namesOf = (agent) => [agent.id, agent.name, ...agent.cells, agent.owner, ...agent.rivals.map(([owner]) => owner)];
  let texts;
  return (typed) => {
    const wanted = plain(typed).trim();
    texts ??= agents.map((agent) => plain(namesOf(agent).join("\n")));
    return wanted ? agents.filter((_, at) => texts[at].includes(wanted)) : null;
  };
}
