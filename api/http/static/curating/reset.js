// Take the reset token from the link's fragment, and out of the browser's history.

function takeToken() {
  const { token, password } = document.querySelector("main form").elements;
  if (!location.hash.startsWith("#mun_")) return;
  token.value = location.hash.slice(1);
  token.closest(".field").hidden = true;
  history.replaceState(null, "", location.pathname);
  password.focus();
}

takeToken();
addEventListener("hashchange", takeToken);
