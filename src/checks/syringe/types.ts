const TYPE_SIZES: readonly [RegExp, number][] = [
  [/\*$/, 4],
  [/\b(?:double|long long|__int64|u?int64_t|QWORD)$/, 8],
  [/\b(?:byte|BYTE|char|bool|u?int8_t)$/, 1],
  [/\b(?:short(?: int)?|WORD|wchar_t|u?int16_t)$/, 2],
  [/\b(?:int|long|unsigned|float|DWORD|U?INT|U?LONG|BOOL|size_t|u?int(?:32|ptr)_t)$/, 4],
];

/** The game's main classes, each under its base. IDA's frame and prototype give names, and no hierarchy. */
const DERIVED: Record<string, string> = {
  Abstract: 'Object AbstractType House Cell Team Super Factory',
  Object: 'Mission Anim Bullet Terrain Overlay Particle VoxelAnim Wave',
  Mission: 'Radio',
  Radio: 'Techno',
  Techno: 'Foot Building',
  Foot: 'Unit Infantry Aircraft',
  AbstractType: 'ObjectType HouseType WeaponType WarheadType SuperWeaponType TeamType',
  ObjectType: 'TechnoType AnimType BulletType TerrainType OverlayType ParticleType VoxelAnimType',
  TechnoType: 'UnitType InfantryType AircraftType BuildingType',
};

const BASES = new Map(
  Object.entries(DERIVED).flatMap(([base, names]) => names.split(' ').map((name) => [name, base] as const)),
);

const bare = (type: string): string => type.replace(/\b(?:const|volatile|struct|class)\b|\s/g, '');

/** The size in bytes of a plain C++ type in 32-bit code. */
export function sizeOfType(type: string): number | undefined {
  const unqualified = type.replace(/\b(?:const|volatile)\b/g, '').trim();
  return TYPE_SIZES.find(([pattern]) => pattern.test(unqualified))?.[1];
}

export function isPointer(type: string): boolean {
  return bare(type).endsWith('*');
}

/** The class that a pointer leads to, with all its bases. Empty for any other type. */
function lineageOf(type: string): string[] {
  const name = /^(\w+)Class\*$/.exec(bare(type))?.[1] ?? '';
  const lineage = BASES.has(name) ? [name] : [];
  for (let base = BASES.get(name); base; base = BASES.get(base)) lineage.push(base);
  return lineage;
}

/** IDA calls whatever it has not worked out an `int`, so only a float or a class on its side is evidence. */
export function contradicts(idaType: string, declared: string): boolean {
  const isFloat = (type: string): boolean => /^(?:float|double)$/.test(bare(type));
  if (isFloat(idaType))
    return bare(declared) !== bare(idaType) && bare(declared) !== 'DWORD' && sizeOfType(declared) !== undefined;
  const [theirs, ours] = [lineageOf(idaType), lineageOf(declared)];
  if (theirs.length === 0) return false;
  return isFloat(declared) || (ours.length > 0 && !theirs.includes(ours[0] ?? '') && !ours.includes(theirs[0] ?? ''));
}
