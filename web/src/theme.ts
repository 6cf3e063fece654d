// The light or dark theme. It follows the system's setting until the user chooses one.

const key = "hydrant.theme";
const system = matchMedia("(prefers-color-scheme: dark)");

function apply(): void {
  const theme = localStorage.getItem(key) ?? (system.matches ? "dark" : "light");
  document.documentElement.dataset.theme = theme;
}

export function startTheme(): void {
  system.addEventListener("change", apply);
  apply();
}

export function switchTheme(): void {
  localStorage.setItem(key, document.documentElement.dataset.theme === "dark" ? "light" : "dark");
  apply();
}
