// The other half of figures/model_slider.py. It shares one module with chart.js.
class Slider {
  constructor(parent, moved) {
    this.row = add(parent, "label", { className: "alt-slider", hidden: true, onpointerenter: () => this.fetch() });
    this.text = add(this.row, "span");
    this.input = add(this.row, "input", { type: "range", min: 0, onfocus: () => this.fetch() });
    this.input.oninput = async () => {
      if (!(await this.fetch())) return;
      this.describe(this.input.valueAsNumber);
      moved();
    };
  }

  offer(slider) {
    Object.assign(this, { slider, present: slider?.present, stop: undefined, traces: undefined, fetched: undefined });
    this.row.hidden = !slider;
    if (!slider) return;
    Object.assign(this.input, { max: slider.labels.length - 1, value: slider.present });
    this.describe(slider.present);
  }

  // Under the time axis, so that a lone change's handle stands near its line.
  align({ l: left, r: right }) {
    this.row.style.padding = `0 ${right}px 0 ${left}px`;
  }

  // Whether the curves of the slider in view are here.
  async fetch() {
    const { slider } = this;
    this.fetched ??= fetch(served(slider.traces)).then((reply) => (reply.ok ? reply.json() : null)).catch(() => null);
    const traces = await this.fetched;
    if (slider !== this.slider) return false;
    if (!traces) {
      this.fetched = undefined;
      this.input.value = this.present;
      this.text.textContent = "The slider's curves could not be loaded. Try again, or reload the page.";
    }
    return Boolean((this.traces = traces));
  }

  describe(stop) {
    const { name, unit, labels } = this.slider;
    const time = (place) => `${labels[place]} ${unit}`.trim();
    this.stop = stop;
    this.text.textContent = `Drag to try ${name} = ${time(stop)} (the study has ${time(this.present)})`;
    this.input.setAttribute("aria-valuetext", time(stop));
  }

  // The arguments of Plotly.restyle for one stop.
  at(stop) {
    const { traces, slider: { labels, first_trace } } = this;
    const row = (packed) => {
      const all = (packed.values ??= unpacked(packed));
      const length = all.length / labels.length;
      return all.slice(stop * length, (stop + 1) * length);
    };
    const update = {
      x: traces.map(({ x }) => row(x)),
      y: traces.map(({ y }) => row(y)),
      text: traces.map(({ text }) => text?.[stop] ?? ""),
    };
    return [update, traces.map((_, place) => first_trace + place)];
  }
}

function unpacked({ dtype, bdata }) {
  const { buffer } = Uint8Array.from(atob(bdata), (letter) => letter.charCodeAt(0));
  return dtype === "f4" ? new Float32Array(buffer) : new Float64Array(buffer);
}
