// The arrow keys, the space bar and a presenter's clicker move by one slide.
addEventListener("keydown", event => {
  const move = {ArrowRight: 1, ArrowDown: 1, PageDown: 1, " ": 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1}[event.key];
  if (!move || event.altKey) return;
  event.preventDefault();
  const slides = [...document.querySelectorAll(".slide")];
  slides[slides.findIndex(each => each.getBoundingClientRect().bottom > innerHeight / 2) + move]?.scrollIntoView();
});
