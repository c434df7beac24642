import type { Language } from '../languages.ts';

/** The kind of place that input reaches, which decides the sanitisers and guards that count. */
export type SinkKind = 'shell' | 'sql' | 'code' | 'path' | 'url' | 'redirect' | 'html' | 'object';

/** Patterns match full names, as `Source.nameOf` gives them. */
export interface FlowTable {
  /** A file without this holds no request data, and needs no analysis to show it. */
  mayHaveSources: RegExp;
  /** Request data. Everything below such a name is request data too. */
  sources: RegExp;
  /** The request's own address: its sender chooses the path, but not the host. */
  ownAddress: RegExp;
  /** The marks of a parameter that a framework fills from the request. */
  requestParameter: RegExp;
  /** The marks of a parameter that cannot hold a chosen string. */
  safeParameter: RegExp;
  /** Functions whose result holds their arguments. The result of an unlisted function is taken to be safe. */
  propagators: RegExp;
  /** Methods whose result holds their receiver. */
  methods: RegExp;
  /** Functions that make their argument safe for some uses, and carry it for the others. */
  sanitisers: [name: RegExp, safeFor: SinkKind[]][];
}

export const FLOW_TABLES: Record<Language, FlowTable> = {
  javascript: {
    mayHaveSources:
      /\b_?(?:req|request|ctx)\b\s*[,:)}.]|,\s*_?(?:res|resp|response|reply)\b|@(?:Query|Param|Body|Headers)\(|location\.|earchParams|Parameters\b/,
    sources:
      /^(?:@(?:_?req|request|\.request|event\.request|(?:ctx|context|c)\.(?:req|request))\.(?:query|body|params|headers|cookies|payload|files?|nextUrl\.searchParams|(?:get|header|param|queries|json|text|formData|parseBody)\(\))|@ctx\.(?:query|params|headers)|@event\.(?:queryStringParameters|pathParameters)|@(?:event)?\.url\.searchParams|(?:document\.)?location\.(?:hash|search)|next\/navigation\.useSearchParams\(\))(?![\w$])/,
    ownAddress: /^@(?:_?req|request|ctx)\.(?:url|originalUrl|path)$/,
    requestParameter: /^@(?:Query|Param|Body|Headers)\((?![^)]*Parse\w+Pipe)/,
    safeParameter:
      /^[^{]*:\s*(?:(?:number|boolean|bigint|Date)(?:\[\])?|['"][^'"]*['"](?:\s*\|\s*['"][^'"]*['"])*)\s*(?:=.*)?$/,
    propagators:
      /^(?:String|decodeURI(?:Component)?|encodeURI|unescape|atob|JSON\.parse|Buffer\.from|URL|URLSearchParams|Object\.(?:keys|values|entries|fromEntries)|(?:url|querystring|qs)\.(?:parse|URL)|util\.format|path(?:\.posix)?\.(?:join|resolve|normalize))$/,
    methods:
      /^(?:trim(?:Start|End)?|to(?:Lower|Upper)Case|toString|slice|substr(?:ing)?|split|join|concat|replace(?:All)?|normalize|pad(?:Start|End)|at|pop|shift|get|getAll)$/,
    sanitisers: [
      [/^encodeURIComponent$/, ['url', 'redirect', 'html', 'path']],
      [/^path(?:\.posix)?\.basename$/, ['path']],
      [/^(?:escape-html|he\.(?:encode|escape)|(?:lodash|validator)\.escape|dompurify\.sanitize)$/, ['html']],
      [/^shell-quote\.quote$/, ['shell']],
    ],
  },
  python: {
    mayHaveSources: /\breq(?:uest)?\b|_argument\(|^\s*@\w+\./m,
    sources:
      /^(?:(?:flask|quart|bottle)\.request|@request|@req|@self\.request)\.(?:args|forms?|values|json|data|files|cookies|headers|GET|POST|FILES|COOKIES|META|body|query|query_params|path_params|match_info|query_string|get_json|get_data)\b|^@self\.get_(?:query_|body_)?argument\(\)/,
    ownAddress: /^(?:flask\.request|@request)\.(?:path|full_path|url)$/,
    requestParameter: /^@[\w.]+\.(?:route|get|post|put|patch|delete|api_route)\(\s*['"](?:\/|['"])/m,
    safeParameter:
      /(?:^|\n)(?:(?:self|cls)$|\w+\s*:\s*(?:Optional\[|Annotated\[)?(?:int|float|bool|(?:uuid\.)?UUID|Literal|date|datetime|Request)\b.*$)|\b(?:Depends|Security)\([^@]*$|Dep$|<(?:int|float|uuid):(\w+)>[\s\S]*\n\1$/,
    propagators:
      /^(?:str|bytes|re\.sub|json\.loads|base64\.(?:urlsafe_)?b64decode|bytes\.fromhex|io\.(?:Bytes|String)IO|urllib\.parse\.(?:unquote(?:_plus)?|urljoin)|os\.path\.(?:join|abspath|normpath|realpath|expanduser)|pathlib\.Path|sqlalchemy(?:\.sql)?\.text|textwrap\.dedent|.*\.(?:format|join|joinpath))$/,
    methods:
      /^(?:[lr]?strip|lower|upper|title|r?split|replace|format|encode|decode|read|get|getlist|pop|items|values|keys|resolve|joinpath|removeprefix|removesuffix)$/,
    sanitisers: [
      [/^(?:shlex|pipes)\.quote$/, ['shell']],
      [/^os\.path\.basename$/, ['path']],
      [/^(?:html|markupsafe|flask|django\.utils\.html)\.escape$/, ['html']],
    ],
  },
  go: {
    mayHaveSources: /\.(?:Request|Context|Ctx|Params)\b/,
    sources:
      /^(?:(?:http\.Request\(\)|gin\.Context\(\)\.Request|echo\.Context\(\)\.Request\(\))\.(?:(?:Post)?Form(?:Value)?|PathValue|Header|Body|Cookie|Referer|UserAgent|URL\.(?:Query|RawQuery))|(?:gin\.Context|echo\.Context|fiber\.Ctx|gofr\.Context)\(\)\.(?:(?:Default|Get)?(?:Query|PostForm)|(?:Query|Path)?Params?|FormValue|GetHeader|(?:Should|Must)?Bind\w*|Body|BodyParser)|mux\.Vars|chi\.URLParam|httprouter\.Params\(\)\.ByName)\b/,
    ownAddress: /^http\.Request\(\)\.(?:URL\.Path|RequestURI)$/,
    requestParameter: /(?!)/,
    safeParameter: /^: (?:\[\]|\*)?(?:u?int\d*|float\d+|bool|time\.\w+|uuid\.UUID|context\.Context)$/,
    propagators:
      /^(?:string|append|strings\.(?:Trim\w*|To(?:Lower|Upper)|Join|Split\w*|Fields|Replace(?:All)?|NewReader)|fmt\.Sprint(?:ln)?|(?:filepath|path)\.(?:Join|Clean|Abs|FromSlash)|url\.(?:Parse|(?:Query|Path)Unescape)|(?:io|ioutil)\.ReadAll|json\.(?:NewDecoder|Unmarshal)|base64\.\w+\.DecodeString)$/,
    methods: /^(?:Get|String|Decode)$/,
    sanitisers: [
      [/^(?:filepath|path)\.Base$/, ['path']],
      [/^(?:html\.EscapeString|\w+\/template\.HTMLEscapeString)$/, ['html']],
      [/^url\.(?:Query|Path)Escape$/, ['url', 'redirect', 'html', 'path', 'shell', 'sql']],
    ],
  },
};

export const IN_BROWSER = /^(?:document\.)?location\.|useSearchParams/;

/** Properties that are numbers, or that the server chose. */
export const SAFE_PROPERTY = /^(?:length|size|Size|ContentLength|origin|tempFilePath)$/;

/** A `replace` whose first argument is like this removes or escapes the harmful characters. */
export const CLEANING_PATTERN = /\[\^|\\[WD]|^\/.*['"<;].*\/\w*g|^(?:"'"|'"'|'\\''|"\\""|['"]<['"])$/;

/** Conditions that validate a value. The value is replaced by `§` before they are matched. */
export const GUARDS: [test: RegExp, only?: SinkKind[]][] = [
  [
    /(?:\.(?:includes|has|indexOf|test|exec|match|fullmatch|hasOwn\w*|Match(?:String)?)|slices\.Contains)\((?:[^§]*,)?\s*§\s*\)/,
  ],
  [
    /(?:valid|allow|safe|trusted|permit|whitelist|check|verify|assert|ensure|\bis_?[a-z]|\.Is)\w*\((?:[^§]*[,(=])?\s*§/i,
  ],
  [
    /§\s+(?:not\s+)?in\s|(?:!\s*[\w.]+|ok :?= [\w.]+)\[§\]|^switch\W*§|§\.(?:match|is(?:digit|alnum|alpha|numeric|decimal|identifier))\(/,
  ],

  [
    /§[\w.()]*\.(?:starts_?with|is_relative_to|includes|indexOf)\(|Has(?:Prefix|Suffix)\(§|Contains\(§|\bin\s+§|commonpath/i,
    ['path', 'url', 'redirect'],
  ],
  [/§\)?\.(?:host(?:name)?|origin|netloc)\b/i, ['url', 'redirect']],
];

/** Type tests read like validation, but any string passes them. */
export const NOT_A_GUARD = /\b(?:isinstance|is_?(?:Array|String|Empty|Nil|Object|file|dir|NotExist))\(|\btypeof §/gi;

/** The name of a function that is called as a statement, and throws on a bad value. */
export const VALIDATOR = /(?:^|[.?@_])(?:validate|assert|ensure|verify|check)\w*$/i;
