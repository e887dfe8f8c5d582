// The mapping's text in CodeMirror. It is checked as it is typed, and follows changes of the file.

import { toast } from "../../../ui/toast.js";
import * as cm from "../../../vendor/codemirror.js";
import { diffIndices } from "../../../vendor/diff3.js";
import { signal } from "../../../vendor/signals.js";
import { file, readFile } from "../file.js";
import { merged, plain } from "../merge.js";
import { saveText } from "../save.js";
import { afterTyping } from "./after-typing.js";
import { check, conflictsIn } from "./checking.js";
import { complete } from "./completion.js";
import { keepDraft, keptDraft } from "./draft.js";
import { theme } from "./theme.js";

const fileText = () => plain(file.peek()?.text ?? "");
const dockHeight = () =>
  Number.parseFloat(document.documentElement.style.getPropertyValue("--dock")) || 0;

export class Editor {
  view;
  /** CodeMirror's, for the components around it. */
  state;
  /** Empty while the marks in the text are up to date. Otherwise it says why they are not. */
  unchecked = signal("Checking…");
  /** The file's text that this one was made from. */
  base = signal("");
  /** @type {string | null} The text that is being saved. */
  #sent = null;
  #stopFollowing;

  #checks = afterTyping(async (isWanted) => {
    const found = await check(this.view.state.doc);
    if (!isWanted()) return;
    if (typeof found !== "string") this.view.dispatch(cm.setDiagnostics(this.view.state, found));
    this.unchecked.value = typeof found === "string" ? `Not checked. ${found}` : "";
  });

  /**
   * @param {HTMLElement} host
   * @param {() => number} coveredHeight How much of the screen's top is hidden by the tools.
   */
  constructor(host, coveredHeight) {
    const { base, text } = keptDraft() ?? { base: fileText(), text: fileText() };
    this.base.value = base;
    // In the page itself CodeMirror would add a style element, which the policy forbids.
    const root = host.attachShadow({ mode: "open" });
    const save = { key: "Mod-s", run: () => Boolean(this.save()) };
    const extensions = [
      theme,
      cm.yaml(),
      cm.history(),
      cm.lineNumbers(),
      cm.highlightActiveLineGutter(),
      cm.highlightSpecialChars(),
      cm.autocompletion({ override: [complete], icons: false }),
      // Tab is left to the browser, so that it leaves the editor.
      cm.keymap.of([save, ...cm.defaultKeymap, ...cm.historyKeymap, ...cm.searchKeymap]),
      cm.EditorView.contentAttributes.of({ "aria-label": "The mapping's text" }),
      cm.EditorView.scrollMargins.of(() => ({ top: coveredHeight(), bottom: dockHeight() })),
      cm.EditorView.updateListener.of(({ state, docChanged }) => {
        this.state.value = state;
        if (docChanged) this.#noteChange();
      }),
    ];
    this.view = new cm.EditorView({ doc: text, extensions, root, parent: root });
    this.state = signal(this.view.state);
    this.#checks.ask();
    this.#stopFollowing = file.subscribe(() => this.#follow(fileText()));
  }

  get text() {
    return this.view.state.doc.toString();
  }

  close() {
    this.#stopFollowing();
    this.#checks.cancel();
    this.view.destroy();
  }

  /** @param {import("../address.js").EditorRequest} request Its text joins what is unsaved here. */
  open({ line, text }) {
    if (text !== undefined) {
      this.#become(merged({ base: this.base.peek(), yours: this.text, theirs: text }).text);
    }
    if (line) this.goTo(line);
  }

  /** @param {number} line From 1. */
  goTo(line) {
    const { doc } = this.view.state;
    const anchor = doc.line(Math.min(line, doc.lines)).to;
    const effects = cm.EditorView.scrollIntoView(anchor, { y: "start", yMargin: 72 });
    this.view.dispatch({ selection: { anchor }, effects });
    this.focus();
  }

  /** After a dialog, Chromium may put the caret at the start, without CodeMirror putting it back. */
  focus() {
    const { view } = this;
    if (view.hasFocus) return;
    const { anchor, head } = view.state.selection.main;
    view.focus();
    const [from, to] = [view.domAtPos(anchor), view.domAtPos(head)];
    getSelection()?.setBaseAndExtent(from.node, from.offset, to.node, to.offset);
  }

  /** Goes back to the file's text, in a step that can be undone. */
  discard() {
    this.#become(this.base.peek());
    toast("This is the saved text again. Undo brings your changes back.");
  }

  async save() {
    if (this.#sent !== null) return;
    this.#sent = this.text;
    try {
      await readFile();
      const [conflict] = conflictsIn(this.view.state.doc);
      this.#sent = this.text;
      if (conflict?.line) this.goTo(conflict.line);
      else if (!(await saveText(this.#sent))) await readFile(); // in case it has just changed
    } finally {
      this.#sent = null;
    }
  }

  /** Takes in a new version of the file, and keeps what was typed. @param {string} theirs */
  #follow(theirs) {
    const [base, yours] = [this.base.peek(), this.text];
    if (theirs === base) return;
    this.base.value = theirs;
    if (theirs !== this.#sent && theirs !== yours) {
      const { text, isClean } = merged({ base, yours, theirs });
      this.#become(text, cm.Transaction.addToHistory.of(false));
      const outcome = isClean ? "That is in this text now." : "Choose where both changed a line.";
      toast(`The mapping was changed elsewhere. ${outcome}`);
    }
    this.#noteChange();
  }

  /**
   * Replaces only the lines that differ, so that the cursor and the steps to undo keep their places.
   * @param {string} text
   * @param {import("@codemirror/state").Annotation<unknown>} annotations
   */
  #become(text, annotations = cm.isolateHistory.of("full")) {
    const { doc } = this.view.state;
    /** @param {string} whole */
    const lines = (whole) => whole.match(/[^\n]*\n|[^\n]+/g) ?? [];
    /** @param {number} index */
    const startOf = (index) => (index < doc.lines ? doc.line(index + 1).from : doc.length);
    const changes = diffIndices(lines(this.text), lines(text)).map(
      ({ buffer1: [first, count], buffer2Content }) => ({
        from: startOf(first),
        to: startOf(first + count),
        insert: buffer2Content.join(""),
      }),
    );
    this.view.dispatch({ changes, annotations });
  }

  #noteChange() {
    keepDraft({ base: this.base.peek(), text: this.text });
    this.unchecked.value = "Checking…";
    this.#checks.ask();
  }
}
