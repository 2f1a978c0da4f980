// Makes what can be clicked work by keyboard too.
function clickByKeyboard(element) {
  element.tabIndex = 0;
  element.addEventListener("keydown", (event) => {
    if (event.target !== element || !["Enter", " "].includes(event.key)) return;
    event.preventDefault();
    element.dispatchEvent(new MouseEvent("click", { bubbles: true }));
  });
}

// A plugin's picture need not know of the keyboard. By this event it has been drawn.
addEventListener("DOMContentLoaded", () => {
  for (const list of document.querySelectorAll("#picture .scroll")) list.tabIndex = 0;
  for (const mark of document.querySelectorAll("#picture [data-agent]:not([tabindex], button, a)")) {
    clickByKeyboard(mark);
    mark.ariaLabel ??= report.agents[mark.dataset.agent]?.id;
    if (!mark.matches("tr, td, li")) mark.role ??= "button";
  }
});
