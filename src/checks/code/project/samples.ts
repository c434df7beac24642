import type { Sample } from '../../../core/rule.ts';

export const CART_JS = { 'cart.js': "import { tax } from './prices.js';\n" };
const CART_PY = { 'shop/__init__.py': '', 'shop/cart.py': 'from shop.prices import tax\n' };

/** A cart that imports `tax` from a module, which the change replaces with `prices`. */
export const shop = {
  js: (prices: Record<string, string>): Sample => ({
    base: { ...CART_JS, 'prices.js': 'export const tax = 0.2;\n' },
    head: { ...CART_JS, ...prices },
  }),
  py: (prices: string): Sample => ({
    base: { ...CART_PY, 'shop/prices.py': 'def tax(): ...\n' },
    head: { ...CART_PY, 'shop/prices.py': prices },
  }),
};
