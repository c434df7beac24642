import { findFlows, type Sinks } from '../../flow/sinks.ts';
import { type CodeRule, defineRule, handler, py } from '../../rule.ts';

const SINKS: Sinks = {
  javascript: [{ name: /^(?:node-serialize\.unserialize|serialize-to-js\.deserialize|funcster\.deepDeserialize)$/ }],
  python: [
    { name: /^(?:(?:pickle|cPickle|dill|cloudpickle|marshal)\.loads?|jsonpickle\.decode)$/ },
    {
      name: /^yaml\.(?:unsafe_)?load(?:_all)?$/,
      when: ({ args, keywords }) =>
        /^(?:$|(?:yaml\.)?C?(?:Unsafe)?Loader$)/.test((args[1] ?? keywords?.get('Loader'))?.text ?? ''),
      always: true,
    },
  ],
};

export const unsafeDeserialization = defineRule<CodeRule>({
  id: 'security/unsafe-deserialization',
  severity: 'high',
  confidence: 'high',
  summary: 'Input is read in a format that can run code',
  explanation:
    'Pickle, marshal, the unsafe YAML loaders and `node-serialize` build any object that the data names. Request data is `high`, and a parameter `medium`.',
  languages: { javascript: /serialize|funcster/, python: /ickle|marshal|yaml|dill/ },
  samples: {
    failing: [
      handler.py('import base64, pickle', 'cart = pickle.loads(base64.b64decode(request.cookies["cart"]))').failsAt(4),
      py('import yaml', 'settings = yaml.load(open("settings.yml"), Loader=yaml.Loader)').failsAt(2),
      handler
        .js("const { unserialize } = require('node-serialize');", 'res.json(unserialize(req.cookies.cart));')
        .failsAt(3),
    ],
    passing: [
      handler.py('import json', 'cart = json.loads(request.cookies["cart"])'),
      handler.py('import yaml', 'cart = yaml.load(request.data, Loader=yaml.SafeLoader)'),
      py('import pickle', 'def clone(value):', '    return pickle.loads(pickle.dumps(value))'),
      handler.js('', 'res.json(JSON.parse(req.cookies.cart));'),
    ],
  },

  find: (source) =>
    findFlows(source, SINKS, {
      kind: 'object',
      includesParameters: true,
      consequence: 'is read in a format that can build any object, so crafted data runs code.',
      advice: 'Use a format that holds only data: JSON, or `yaml.safe_load`.',
    }),
});
