// The data that `payload.py` writes into the page, and what `model.js` makes of it.

/**
 * @typedef {object} PageData
 * @property {ProgramData[]} programs The first is what the page is about: a file, or a folder.
 * @property {Source[]} sources
 * @property {Record<string, string>} nodeColors The colour of each kind.
 * @property {Record<string, EdgeStyle>} edgeStyles
 * @property {Picture | null} picture What Graphviz drew.
 * @property {{level: string, node: string | null}} start
 * @property {string[]} hidden The kinds of edge that are hidden at first.
 * @property {string[]} omissions A sentence for each kind of thing that the page leaves out.
 * @property {boolean} isPart Whether it holds only some of the nodes.
 *
 * @typedef {{path: string, text: string, omitted?: "all" | "some"}} Source With "all", every offset in it is 0.
 *   With "some", only white space stands for the text that is left out.
 * @typedef {{meaning: string, color: string, stroke: string}} EdgeStyle
 * @typedef {[source: number, start: number, end: number]} PlaceRow Offsets count code points.
 *
 * @typedef {object} ProgramData
 * @property {string} name
 * @property {GraphData[]} graphs Its files or its definitions, and then its values if they add detail.
 * @property {Record<string, Literal>} values
 * @property {Record<string, OriginTree>} origins By a constant's name, or a default's key, which has an `@`.
 * @property {(LinkRow | null)[]} links Null for one whose text is left out.
 * @property {boolean} isWhole False if errors may hide some of its edges.
 * @property {string[][]} cycles Those that are errors, as names in its first graph.
 * @property {[severity: string, rule: string, message: string, help: string, ...PlaceRow][]} findings
 *
 * @typedef {object} GraphData
 * @property {string} level
 * @property {[name: string, kind: string, label: string, type: string, caption: string, marks: string[],
 *   at: number, ...PlaceRow][]} nodes `at` is where the name is, and the place is the whole definition.
 * @property {[kind: string, via: string[], isWrong: boolean][]} edgeTypes The distinct edges, without their ends.
 * @property {number[]} edges Three numbers for each: its source, its target and an index into `edgeTypes`.
 * @property {[node: number, finding: number][]} findings
 * @property {[node: number, users: number, needs: number][]} beyond How many neighbours of a node the page lacks.
 *
 * @typedef {null | number | string | unknown[] | Record<string, unknown>} Literal As
 *   `ddllint.evaluate` gives a value, except that `{"$": text}` stands for what JSON has no form for.
 *   One that also has `$omitted` says why the page lacks the value.
 *
 * @typedef {[words: string, source: string, inputs: string[], ...PlaceRow]} LinkRow See `lint/origin_tree.py`.
 * @typedef {number | {[step: string]: OriginTree}} OriginTree A number is an index into `links`. Beside the trees of
 *   its parts, a value has its own under the empty step.
 *
 * @typedef {object} Picture
 * @property {string[]} notes
 * @property {{id: string, name: string, title: string, members?: string[]}[]} cards A bundle has members.
 * @property {{id: string, source: string, target: string, kind: string}[]} arrows
 * @property {string[]} nodeKinds
 */

/**
 * @typedef {object} Program
 * @property {string} name
 * @property {Graph[]} graphs
 * @property {Map<string, Literal>} values
 * @property {Record<string, OriginTree>} origins
 * @property {(LinkRow | null)[]} links
 * @property {boolean} isWhole
 * @property {string[][]} cycles
 * @property {Finding[]} findings
 *
 * @typedef {object} Graph
 * @property {Program} program
 * @property {string} level
 * @property {Map<string, Vertex>} nodes
 * @property {Set<string>} edgeKinds
 *
 * @typedef {object} Vertex
 * @property {Graph} graph
 * @property {string} name
 * @property {string} kind
 * @property {string} label
 * @property {string} type
 * @property {string} caption
 * @property {string[]} marks
 * @property {number} at
 * @property {Place} place
 * @property {Vertex | null} holder
 * @property {Edge[]} out
 * @property {Edge[]} in
 * @property {{users: number, needs: number}} [beyond]
 * @property {Finding[]} findings
 *
 * @typedef {{source: Vertex, target: Vertex, kind: string, via: string[], isWrong: boolean}} Edge
 * @typedef {{node: Vertex, path: string}} Spot A node or, if `path` is not its name, a part of its value.
 * @typedef {Spot & {rank: number, text?: string}} Hit A search found it, perhaps by a `text` that is to be shown.
 * @typedef {{source: Source, start: number, end: number}} Place
 * @typedef {{severity: string, rule: string, message: string, help: string, place: Place, node?: Vertex}} Finding
 */

/**
 * @typedef {object} Route What the address says. Without a `view` it is the overview, or the `node`.
 * @property {Graph} graph
 * @property {string} [view]
 * @property {string} [node] A name or a path, as on the command line.
 * @property {string} [to] The other end of a path.
 * @property {string} [bundle] The name of a bundle in the picture.
 *
 * @typedef {{title: string, view: HTMLElement | null, panel: Node[]}} Screen No `view` means the picture.
 */

export {};
