// Finds text that overlaps other text or is cut off, in each frame of the page, and writes what it found into the page as JSON.
function measure(frame) {
  const page = frame.contentDocument, problems = [], boxes = [];
  page.querySelectorAll("details").forEach(details => details.open = true);
  const walker = page.createTreeWalker(page.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const node = walker.currentNode, parent = node.parentElement, text = node.data.trim().slice(0, 60);
    if (!text || parent.localName === "title") continue;
    const range = page.createRange();
    range.selectNodeContents(node);
    const rects = [...(parent.localName === "text" ? [parent.getBoundingClientRect()] : range.getClientRects())].filter(rect => rect.width > 0);
    if (rects.length === 0) problems.push(`hidden: ${text}`);
    for (const rect of rects) {
      boxes.push({ rect, node, text });
      if (isCut(rect, parent, page)) problems.push(`clipped: ${text}`);
    }
  }

  // A line's box includes some leading, so boxes may share a pixel of height.
  boxes.sort((a, b) => a.rect.top - b.rect.top);
  boxes.forEach((a, i) => {
    for (let j = i + 1; j < boxes.length && boxes[j].rect.top < a.rect.bottom - 1; j++) {
      const b = boxes[j];
      if (a.node !== b.node && Math.min(a.rect.right, b.rect.right) - Math.max(a.rect.left, b.rect.left) > 0.5) problems.push(`overlap: ${a.text} | ${b.text}`);
    }
  });

  const ids = [...page.querySelectorAll("[id]")].map(element => element.id);
  if (new Set(ids).size < ids.length) problems.push("ids repeat");
  return {
    name: frame.name, problems, boxes: boxes.length, charts: page.querySelectorAll("svg").length,
    foreign: page.querySelectorAll("script, img, link, iframe, [src], [href], [onload], [onerror]").length,
    texts: [...page.querySelectorAll("td, text, h1")].map(element => element.textContent),
  };
}

// Text must lie within every clip path, picture, cell, card and the page around it. What a reader can scroll to is not cut.
function isCut(rect, element, page) {
  for (let box = element.parentElement; box; box = box.parentElement) {
    if (page.defaultView.getComputedStyle(box).overflowX === "auto" && box !== page.documentElement) return false;
    const clip = box.getAttribute("clip-path");
    const area = clip ? page.getElementById(clip.slice(5, -1)).firstElementChild : box.viewBox?.baseVal;
    if (area) {
      const { a, d, e, f } = box.getScreenCTM(), [x, y, width, height] = ["x", "y", "width", "height"].map(key => area[key].baseVal?.value ?? area[key]);
      if (rect.left < e + a * x || rect.right > e + a * (x + width) || rect.top < f + d * y || rect.bottom > f + d * (y + height)) return true;
    } else if (box.localName !== "g") {
      const edge = box.getBoundingClientRect();
      if (rect.left < edge.left - 1 || rect.right > edge.right + 1) return true;
    }
  }
  return false;
}

addEventListener("load", () => {
  const results = JSON.stringify([...document.querySelectorAll("iframe")].map(measure));
  document.body.textContent = `RESULTS:${encodeURIComponent(results)}:END`;
});
