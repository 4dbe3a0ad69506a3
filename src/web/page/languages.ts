// How the editor colours and indents Oz and LIS. It works on any text, even one that the parser refuses.

import { HighlightStyle, indentOnInput, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { type Rule, simpleMode } from "@codemirror/legacy-modes/mode/simple-mode";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";

/** The words of a language, with a space between them. */
interface Keywords {
  /** The lines after one of these are indented. */
  opening: string;
  /** A line that starts with one of these, or with a closing one, goes back to where its construct started. */
  middle: string;
  closing: string;
  other: string;
}

const OZ: Keywords = {
  opening: "case choice class cond dis for fun functor if local lock meth not or proc raise thread try",
  middle: "catch define do else elsecase elseif elseof export finally import in of prepare require then",
  closing: "end",
  other: "andthen at attr declare div fail feat from lazy mod orelse prop self skip",
};
const LIS: Keywords = {
  opening: "catchin if newvar while",
  middle: "do else in then with",
  closing: "end fi od",
  other: "and fail not or rem skip",
};

const COLOURS = HighlightStyle.define([
  { tag: tags.keyword, class: "accent bold" },
  { tag: [tags.atom, tags.number, tags.string], class: "constant" },
  { tag: tags.comment, class: "faint" },
]);

function anyOf(words: string): string {
  return `(?:${words.replaceAll(" ", "|")})(?![\\w'])`;
}

function keywordRules({ opening, middle, closing, other }: Keywords): Rule[] {
  return [
    { regex: new RegExp(anyOf(opening)), token: "keyword", indent: true },
    { regex: new RegExp(anyOf(middle)), token: "keyword", indent: true, dedent: true },
    { regex: new RegExp(anyOf(closing)), token: "keyword", dedent: true },
    { regex: new RegExp(anyOf(other)), token: "keyword" },
  ];
}

/** The line is indented again as a keyword is finished, and again if that grows into another word. */
function languageData({ middle, closing }: Keywords, line: string): Record<string, unknown> {
  const words = `${middle} ${closing}`.replaceAll(" ", "|");
  return { commentTokens: { line }, indentOnInput: new RegExp(`^\\s*(?:(?:${words})\\w?|\\[\\])$`) };
}

const ozMode = simpleMode({
  start: [
    { regex: /%.*/, token: "comment" },
    { regex: /\/\*/, token: "comment", push: "comment" },
    { regex: /"(?:[^\\"]|\\.)*"?|'(?:[^\\']|\\.)*'?|&\\?./, token: "string" },
    { regex: /\[\]/, token: "keyword", indent: true, dedent: true },
    ...keywordRules(OZ),
    { regex: /~?\d\w*(?:\.\d[\w~]*)?/, token: "number" },
    { regex: /[a-zß-ÿ][\wÀ-ÿ]*/, token: "atom" },
    { regex: /[A-ZÀ-Þ][\wÀ-ÿ]*|`[^`]*`/, token: "variable" },
  ],
  comment: [
    { regex: /\*\//, token: "comment", pop: true },
    { regex: /\/\*/, token: "comment", push: "comment" },
    { regex: /[^*/]+|./, token: "comment" },
  ],
});

const lisMode = simpleMode({
  start: [
    { regex: /--.*/, token: "comment" },
    ...keywordRules(LIS),
    { regex: new RegExp(`\\d+|${anyOf("true false")}`), token: "number" },
    { regex: /[\w']+/, token: "variable" },
  ],
});

const OZ_LANGUAGE = StreamLanguage.define({ ...ozMode, languageData: languageData(OZ, "%") });
const LIS_LANGUAGE = StreamLanguage.define({ ...lisMode, languageData: languageData(LIS, "--") });

export function isLis(file: string): boolean {
  return file.toLowerCase().endsWith(".lis");
}

export function languageOf(file: string): Extension {
  return [isLis(file) ? LIS_LANGUAGE : OZ_LANGUAGE, syntaxHighlighting(COLOURS), indentOnInput()];
}
