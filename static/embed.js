/**
 * Puts a configurator where this script's tag stands:
 * `<script src="https://HOST/static/embed.js" data-model="car" async></script>`.
 *
 * A classic script, since a module cannot find its own tag.
 */
{
  const script = /** @type {HTMLScriptElement} */ (document.currentScript);
  if (script.dataset.model || script.dataset.saved) {
    const element = document.createElement("pickwise-configurator");
    for (const [name, value = ""] of Object.entries(script.dataset)) {
      const dashed = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
      if (
        ["model", "version", "saved", "costs", "lang", "dir", "messages", "remember"].includes(name)
      )
        element.setAttribute(name, value);
      else element.style.setProperty(`--pickwise-${dashed}`, value);
    }
    script.after(element);
  }
  import(new URL("configurator/element.js", script.src).href);
}
