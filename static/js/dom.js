// Elements are built from nodes, never from markup, so that users' text stays text.

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter((child) => child !== null));
  return node;
}

export const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const readJson = (id) => JSON.parse(document.getElementById(id).textContent);

export const decibels = (value) => value.toFixed(1).replace("-", "−");
