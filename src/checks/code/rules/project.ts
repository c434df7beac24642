import type { RuleMeta } from '../../../core/rule.ts';

// These rules compare files with each other. Their code is in `../project/`, and loads only in the sandbox.

const SHOP_JS = { 'cart.js': "import { tax } from './prices.js';\n" };
const SHOP_PY = { 'shop/__init__.py': '', 'shop/cart.py': 'from shop.prices import tax\n' };
const PRICES_JS = { 'prices.js': 'export const tax = 0.2;\n' };
const PRICES_PY = { 'shop/prices.py': 'def tax(): ...\n' };

export const removedExport: RuleMeta = {
  id: 'api/removed-export',
  severity: 'high',
  confidence: 'high',
  summary: 'An export was removed while another file still imports it',
  explanation:
    'Covers ES modules, CommonJS and Python, with relative imports and the `paths` of the nearest `tsconfig.json`. A module with `export *` or `import *` is left alone.',
  samples: {
    failing: [
      { base: { ...SHOP_JS, ...PRICES_JS }, head: { ...SHOP_JS, 'prices.js': 'export const vat = 0.2;\n' } },
      { base: { ...SHOP_JS, ...PRICES_JS }, head: SHOP_JS },
      { base: { ...SHOP_PY, ...PRICES_PY }, head: { ...SHOP_PY, 'shop/prices.py': 'def vat(): ...\n' } },
    ],
    passing: [
      {
        base: { ...SHOP_JS, ...PRICES_JS },
        head: { ...SHOP_JS, 'prices.js': 'const vat = 0.2;\nexport { vat as tax };\n' },
      },
      { base: { ...SHOP_JS, ...PRICES_JS }, head: { ...SHOP_JS, 'prices.ts': 'export const tax: number = 0.2;\n' } },
      { base: { ...SHOP_PY, ...PRICES_PY }, head: { ...SHOP_PY, 'shop/prices.py': 'from shop.rates import tax\n' } },
    ],
  },
};

export const importCycle: RuleMeta = {
  id: 'architecture/import-cycle',
  severity: 'medium',
  confidence: 'high',
  summary: 'A new import closes a cycle',
  explanation:
    'Covers cycles of up to five JavaScript or Python files. It is `low` unless there are at most three, and one of them needs another while it loads. Imports of types, and imports inside a function, do not count.',
  samples: {
    failing: [
      {
        base: { ...SHOP_JS, ...PRICES_JS },
        head: { ...SHOP_JS, 'prices.js': "import { rate } from './cart.js';\nexport const tax = rate;\n" },
      },
      {
        base: { ...SHOP_PY, ...PRICES_PY },
        head: { ...SHOP_PY, 'shop/prices.py': 'from .cart import rate\ndef tax(): ...\n' },
      },
    ],
    passing: [
      {
        base: SHOP_JS,
        head: {
          ...SHOP_JS,
          'prices.ts': "import { Cart } from './cart.js';\nexport const tax = (cart: Cart) => 0.2;\n",
        },
      },
      {
        base: { ...SHOP_PY, ...PRICES_PY },
        head: { ...SHOP_PY, 'shop/prices.py': 'def tax():\n    from .cart import rate\n' },
      },
    ],
  },
};

const FIRST_MIGRATION = { 'migrations/001_orders.sql': 'CREATE TABLE orders (id int);\n' };

export const editedMigration: RuleMeta = {
  id: 'database/edited-migration',
  severity: 'medium',
  confidence: 'high',
  summary: 'A migration that is already on the base branch was edited',
  explanation:
    'Databases that have run it never get the edit. Changes to comments, layout and imports are left alone, and in a migration written as code, one that leaves its schema steps alone is `low`.',
  samples: {
    failing: [
      { base: FIRST_MIGRATION, head: { 'migrations/001_orders.sql': 'CREATE TABLE orders (id int, note text);\n' } },
    ],
    passing: [
      {
        base: FIRST_MIGRATION,
        head: { ...FIRST_MIGRATION, 'migrations/002_note.sql': 'ALTER TABLE orders ADD note text;\n' },
      },
      {
        base: FIRST_MIGRATION,
        head: { 'migrations/001_orders.sql': '-- One row for each order.\ncreate table orders (\n  id int\n);\n' },
      },
    ],
  },
};

export const MANY_LINES = 200;
const GROWN = { 'cart.py': 'step()\n'.repeat(MANY_LINES) };
const TEST = { 'test_cart.py': 'import cart\n' };

export const untestedChange: RuleMeta = {
  id: 'test-coverage/untested-change',
  severity: 'low',
  confidence: 'high',
  summary: 'The source grew much, and no test changed',
  explanation: `One note for the whole change, from ${MANY_LINES} more lines of source, and only in a repository that has tests in that language.`,
  samples: {
    failing: [{ base: TEST, head: { ...TEST, ...GROWN } }],
    passing: [
      { base: TEST, head: { ...GROWN, 'test_cart.py': 'import cart\nassert cart.total() == 0\n' } },
      { head: GROWN },
    ],
  },
};

export const PROJECT_RULES = [removedExport, importCycle, editedMigration, untestedChange];
