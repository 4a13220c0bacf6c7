// A JupyterLab extension that turns an orelab widget into a still picture, and back.
//
// A widget's output holds a live view and a picture. JupyterLab prefers the view, even when the
// kernel behind it has gone. So the picture is brought up to date and takes the view's place in
// every saved file, and on the page while there is no kernel. The view's id waits in the output's
// metadata, and the view returns if the kernel turns out to know that id.
//
// This file imports nothing, so it is served as it is written and needs no build.
(() => {
  "use strict";

  const VIEW = "application/vnd.jupyter.widget-view+json";
  const OURS = /^<(\w+Widget|View: .*)>$/s; // How a widget and a 3D view print.
  const ROOTS = ".orelab-widget, .orelab-view";
  const SAVED = "This is a still picture. Run the notebook to move the controls.";
  const STOPPED =
    "The kernel has stopped or restarted, so this is a still picture. " +
    "Run the notebook again to move the controls.";
  const ENDINGS = ["restarting", "autorestarting", "terminating", "dead"];
  const panels = new Set(); // One notebook can be open in several.

  function isLive({ data }) {
    return data?.[VIEW] && data["image/png"] && OURS.test(data["text/plain"]);
  }

  // Cells that are scrolled out of sight may be out of the document, so each is searched.
  function elementOf(id) {
    return [...panels]
      .flatMap(panel => panel.content.widgets)
      .flatMap(cell => [...(cell.outputArea?.node.querySelectorAll(ROOTS) ?? [])])
      .find(element => element.classList.contains(`orelab-${id}`));
  }

  function wrapped(line, pen, width) {
    const rows = [];
    for (const word of line.split(" ")) {
      const longer = `${rows.at(-1)} ${word}`;
      if (rows.length && pen.measureText(longer).width <= width) rows[rows.length - 1] = longer;
      else rows.push(word);
    }
    return rows;
  }

  // The picture on show with its numbers under it, as a PNG in base 64.
  function photograph(element, note) {
    const picture = element?.querySelector("img");
    if (!picture?.naturalWidth) return undefined;
    const { naturalWidth: width, naturalHeight: height } = picture;
    const lines = [...element.querySelectorAll(".orelab-readout > div, .orelab-settings")];
    const canvas = document.createElement("canvas");
    const pen = canvas.getContext("2d");
    const [font, leading, margin] = ["14px sans-serif", 20, 10];
    pen.font = font;
    const rows = [...lines.map(line => line.textContent), note]
      .filter(Boolean)
      .flatMap(line => wrapped(line, pen, width - 2 * margin));
    Object.assign(canvas, { width, height: height + leading * rows.length + margin });
    pen.fillStyle = "#F3F3F3";
    pen.fillRect(0, 0, canvas.width, canvas.height);
    pen.drawImage(picture, 0, 0);
    Object.assign(pen, { font, fillStyle: "#222222" });
    rows.forEach((row, number) => pen.fillText(row, margin, height + leading * (number + 1)));
    return canvas.toDataURL("image/png").split(",")[1];
  }

  function asStill(output, note) {
    const { [VIEW]: view, ...data } = output.data;
    data["image/png"] = photograph(elementOf(view.model_id), note) ?? data["image/png"];
    return { ...output, data, metadata: { ...output.metadata, orelab: { view } } };
  }

  function asLive(output) {
    const { orelab, ...metadata } = output.metadata;
    return { ...output, metadata, data: { ...output.data, [VIEW]: orelab.view } };
  }

  // `change` gives an output's replacement, or nothing. The swap is not an edit to be saved.
  function swapOutputs(model, change) {
    const dirty = model.dirty;
    for (const cell of model.cells) {
      cell.outputs?.toJSON().forEach((output, index) => {
        const replacement = change(output, cell);
        if (replacement) cell.outputs.set(index, replacement);
      });
    }
    model.dirty = dirty;
  }

  function freeze({ model, isDisposed }) {
    if (!isDisposed) swapOutputs(model, output => isLive(output) && asStill(output, STOPPED));
  }

  async function revive(context) {
    const kernel = context.sessionContext.session?.kernel;
    // The request fails if the kernel ends before it answers. The stills then stay.
    const reply = await kernel?.requestCommInfo({ target_name: "jupyter.widget" }).catch(() => {});
    if (!reply?.content.comms || context.isDisposed) return;
    swapOutputs(context.model, (output, cell) => {
      if (!Object.hasOwn(reply.content.comms, output.metadata?.orelab?.view?.model_id)) return;
      // Only a cell that ran in this kernel can know the id, whatever else the notebook holds.
      cell.trusted = true;
      return asLive(output);
    });
  }

  function saveStills(model) {
    const toJSON = model.toJSON.bind(model);
    const stored = output => (isLive(output) ? asStill(output, SAVED) : output);
    model.toJSON = () => {
      const notebook = toJSON();
      const cells = notebook.cells.map(cell =>
        cell.outputs ? { ...cell, outputs: cell.outputs.map(stored) } : cell
      );
      return { ...notebook, cells };
    };
  }

  async function follow(context) {
    const session = context.sessionContext;
    saveStills(context.model);
    await context.ready;
    freeze(context); // A file that was saved without this extension holds views.
    await session.ready;
    session.statusChanged.connect((_, status) => ENDINGS.includes(status) && freeze(context));
    session.connectionStatusChanged.connect((_, status) =>
      status === "connected" ? revive(context) : freeze(context)
    );
    session.kernelChanged.connect(() => {
      freeze(context);
      revive(context);
    });
    revive(context);
  }

  function createNew(panel, context) {
    if (![...panels].some(other => other.context === context)) follow(context);
    panels.add(panel);
    panel.disposed.connect(() => panels.delete(panel));
    const tuned = ({ target }) => {
      if (target.closest?.(".orelab-controls, .orelab-view-live")) context.model.dirty = true;
    };
    for (const kind of ["pointerdown", "change", "keyup"]) {
      panel.node.addEventListener(kind, tuned, true);
    }
  }

  const plugin = {
    id: "orelab-stills:plugin",
    autoStart: true,
    activate: app => void app.docRegistry.addWidgetExtension("Notebook", { createNew }),
  };

  // JupyterLab loads an extension as a Module Federation container, which has these two methods.
  (window._JUPYTERLAB ??= {})["orelab-stills"] = {
    init() {},
    get: async () => () => ({ __esModule: true, default: plugin }),
  };
})();
