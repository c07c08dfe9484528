// Takes files by a drop, a click or the keyboard, and sends each to the desk.
export default {
  template: `
    <label class="dropzone" :class="{ over, busy }" @dragover.prevent="over = true" @dragleave="over = false"
      @drop.prevent="send($event.dataTransfer.files)">
      <input type="file" :aria-label="label" :multiple="multiple" :accept="accept" @change="choose" />
      <slot></slot>
    </label>`,
  props: { label: String, accept: String, multiple: Boolean, mostBytes: Number },
  emits: ["stored", "refused"],
  data: () => ({ over: false, busy: false }),
  mounted() {
    // Or a file that misses the zone would replace the page.
    window.ondragover = window.ondrop = (event) => event.preventDefault();
  },
  methods: {
    async choose({ target }) {
      await this.send(target.files);
      target.value = ""; // so that the same file can be chosen again once it is mended
    },
    async send(files) {
      [this.over, this.busy] = [false, true];
      const keys = [];
      for (const file of [...files]) {
        try {
          if (file.size > this.mostBytes) throw Error(`is larger than the limit of ${this.mostBytes / 2 ** 20} MiB`);
          const reply = await fetch(`/uploads?name=${encodeURIComponent(file.name)}`, { method: "POST", body: file });
          if (!reply.ok) throw Error(await reply.text());
          keys.push(await reply.text());
        } catch (error) {
          this.$emit("refused", `${file.name}: ${error instanceof TypeError ? "cannot be read or sent" : error.message}`);
        }
      }
      this.busy = false;
      if (keys.length) this.$emit("stored", { keys });
    },
  },
};
