// On a narrow screen the facets start folded, so that the objects come first.

const facets = document.getElementById("facets");
const wide = matchMedia("(min-width: 52rem)");
const isAsked = new URLSearchParams(location.search).has("more");
const fold = () => facets?.toggleAttribute("open", wide.matches || isAsked);

wide.addEventListener("change", fold);
fold();
