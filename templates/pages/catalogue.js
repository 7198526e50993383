// Folds the catalogue's facets away on a narrow screen, so that the objects come first.

const facets = document.getElementById("facets");
const wideScreen = matchMedia("(min-width: 52rem)");
const wantsMoreValues = new URLSearchParams(location.search).has("more");

/** Opens the facets if there is room, or if the reader asked for more of a facet's values. */
function updateFacets() {
  facets?.toggleAttribute("open", wideScreen.matches || wantsMoreValues);
}

wideScreen.addEventListener("change", updateFacets);
updateFacets();
