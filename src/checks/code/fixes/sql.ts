import { type Call, type Edit, type Node, replace, type Source } from '../rule.ts';
import { HOLE, writtenTemplate } from '../syntax/template.ts';

interface Driver {
  /** How a file shows that it uses the driver. */
  imported: RegExp;
  /** The calls that take values after the statement. */
  call: RegExp;
  placeholder: '$' | '?' | '%s';
}

const GO_CALL = /\.(?:Query|QueryRow|Exec)(?:Context)?$/;
const DRIVERS: Record<Source['language'], Driver[]> = {
  javascript: [
    { imported: /['"]pg['"]/, call: /^pg\..*\.query$/, placeholder: '$' },
    { imported: /['"]mysql2?(?:\/promise)?['"]/, call: /^mysql.*\.(?:query|execute)$/, placeholder: '?' },
    { imported: /['"]sqlite3['"]/, call: /^sqlite3\..*\.(?:all|get|run|each)$/, placeholder: '?' },
  ],
  python: [
    { imported: /\bsqlite3\b/, call: /^sqlite3\..*\.execute$/, placeholder: '?' },
    {
      imported: /psycopg|mysql|django/i,
      call: /^(?:psycopg2?|pymysql|MySQLdb|mysql|django\.db)\..*\.execute$/,
      placeholder: '%s',
    },
  ],
  go: [
    { imported: /"github\.com\/(?:lib\/pq|jackc\/pgx)/, call: GO_CALL, placeholder: '$' },
    { imported: /"github\.com\/(?:go-sql-driver\/mysql|mattn\/go-sqlite3)"/, call: GO_CALL, placeholder: '?' },
  ],
};

const WHOLE_VALUE = /(?<=(?:[=<>]|\blike|\bvalues\s{0,9}\([^()]{0,200})\s{0,9})(?:'\0'|(?<!['\w%])\0)(?=[\s,);]|$)/gi;

/** Binds the values of a statement, where the driver is known and each is a whole value. */
export function withBoundValues(source: Source, call: Call, statement: Node): Edit[] | undefined {
  const [driver, other] = DRIVERS[source.language].filter(
    ({ imported, call: name }) => imported.test(source.text) && name.test(call.name),
  );
  const template = writtenTemplate(source, statement);
  const rest = call.args.slice(call.args.indexOf(statement) + 1);
  if (!driver || other || !template || call.keywords?.size || !call.args.includes(statement)) return undefined;
  if (rest.some((argument) => !argument.is('arrow_function', 'function_expression')) || /[?$%"`]/.test(template.text))
    return undefined;

  let count = 0;
  const text = template.text.replace(WHOLE_VALUE, (match, offset: number) => {
    const isInsideString = template.text.slice(0, offset).split("'").length % 2 === 0;
    if (isInsideString) return match;
    return driver.placeholder === '$' ? `$${++count}` : driver.placeholder;
  });
  if (text.includes(HOLE)) return undefined;
  const values = template.holes.map((hole) => hole.text).join(', ');
  const multiline = source.language === 'python' ? '"""' : '`';
  const mark = text.includes('\n') ? multiline : source.language === 'javascript' && !text.includes("'") ? "'" : '"';
  return [replace(statement, `${mark}${text}${mark}, ${source.language === 'go' ? values : `[${values}]`}`)];
}
