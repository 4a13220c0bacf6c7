// A notebook's view starts as its still picture, and asks the kernel for the script and the scene.
export default {
  render({ model, el }) {
    const root = el.appendChild(document.createElement("div"));
    root.className = `orelab-view orelab-${model.get("identity")}`;
    const picture = root.appendChild(document.createElement("img"));
    const asker = Math.random(); // One model can be shown in several places, and all hear a reply.
    let closing;

    function showStill() {
      URL.revokeObjectURL(picture.src);
      picture.src = URL.createObjectURL(new Blob([model.get("still")], { type: "image/png" }));
    }

    async function start([script, scene]) {
      const address = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
      const { show } = await import(address);
      URL.revokeObjectURL(address);
      return show(root, scene, pose => model.send({ pose }));
    }

    const describe = () => (picture.alt = model.get("alt"));
    const hear = (message, buffers) => message.asker === asker && (closing = start(buffers));
    showStill();
    describe();
    model.on("change:still", showStill);
    model.on("change:alt", describe);
    model.on("msg:custom", hear);
    model.send({ asker });
    return async () => {
      model.off("change:still", showStill);
      model.off("change:alt", describe);
      model.off("msg:custom", hear);
      (await closing)?.();
    };
  },
};
