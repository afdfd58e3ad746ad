-- Rewrites mhchem's \ce{...} and \pu{...} as TeX that both pandoc and plain LaTeX can read.
-- It raises an error at whatever it does not know, so that no formula is printed with another meaning.

local function list_as_set(words)
  local set = {}
  for word in words:gmatch('%S+') do set[word] = true end
  return set
end

-- Longest first. The third part, if any, is the command that takes labels itself.
local ARROWS = {
  { '<-->', '\\rightleftarrows' }, { '<=>>', '⥂' }, { '<<=>', '⥄' }, { '<=>', '\\rightleftharpoons' },
  { '<->', '\\longleftrightarrow' }, { '->', '\\longrightarrow', '\\xrightarrow' },
  { '<-', '\\longleftarrow', '\\xleftarrow' },
}
local SPELLINGS = {
  ['→'] = '->', ['⟶'] = '->', ['←'] = '<-', ['↔'] = '<->', ['⇌'] = '<=>', ['⇄'] = '<-->',
  ['−'] = '-', ['·'] = '*', ['⋅'] = '*', ['•'] = '*', ['≡'] = '#', ['\u{A0}'] = ' ',
}
local DASHES = '\\text{-}\\text{-}\\text{-}'
local BONDS = {
  ['-'] = '\\text{−}', ['='] = '\\text{=}', ['#'] = '\\text{≡}', ['->'] = '\\text{→}', ['<-'] = '\\text{←}',
  ['...'] = '\\text{···}', ['....'] = '\\text{····}', ['~'] = DASHES,
  ['~-'] = '\\overset{' .. DASHES .. '}{\\text{−}}', ['~='] = '\\overset{' .. DASHES .. '}{\\text{=}}',
  ['-~-'] = '\\underset{\\text{−}}{\\overset{\\text{−}}{' .. DASHES .. '}}',
}
BONDS['1'], BONDS['2'], BONDS['3'], BONDS['~--'] = BONDS['-'], BONDS['='], BONDS['#'], BONDS['~=']
local OPERATORS = list_as_set [[pm mp cdot times approx sim ne neq le leq ge geq to rightarrow leftarrow
  longrightarrow leftrightarrow rightleftharpoons Rightarrow quad qquad]]
local HOLDS_CHEMISTRY = list_as_set [[frac dfrac tfrac overset underset underbrace overbrace underline overline
  boxed cancel]]
local TEXT_COMMANDS = list_as_set 'text textrm textbf textit textnormal mbox'
local GAP = '\u{FDD0}%d+\u{FDD1}'
local LETTERS = '[%a\128-\238\240-\255]+' -- in any script; a gap's mark starts with the byte that is left out

local expand, convert_formula

local function inside(group) return group:sub(2, -2) end
local function upright(words) return '\\text{' .. words .. '}' end
local function respell(text) return (text:gsub(utf8.charpattern, SPELLINGS):gsub('%s+', ' ')) end
local function keep_comma(number) return (number:gsub(',', '{,}')) end

-- A text that is read from left to right.
local Scanner = {}
Scanner.__index = Scanner

local function scan(text) return setmetatable({ text = text, at = 1 }, Scanner) end
function Scanner:is_done() return self.at > #self.text end
function Scanner:sees(pattern) return self.text:find('^' .. pattern, self.at) ~= nil end

-- Consumes and returns what matches the first of the patterns that matches here.
function Scanner:take(...)
  for _, pattern in ipairs { ... } do
    local found = self.text:match('^' .. pattern, self.at)
    if found then
      self.at = self.at + #found
      return found
    end
  end
end

function Scanner:find_arrow(offset)
  local from = self.at + (offset or 0)
  for _, arrow in ipairs(ARROWS) do
    if self.text:sub(from, from + #arrow[1] - 1) == arrow[1] then return arrow end
  end
end

-- Maths between dollar signs, which may itself hold a \ce with maths in it.
function Scanner:take_maths()
  if not self:take('%$') then return end
  local from = self.at
  while not self:take('%$') do assert(self:take('%b{}', '\\.', '.')) end
  return '{' .. expand(self.text:sub(from, self.at - 2)) .. '}'
end

-- Braces hold upright words, unless there is markup in them.
local function convert_group(group)
  if group == '{}' then return group end
  return group:find('[\\$^_]') and '{' .. convert_formula(inside(group)) .. '}' or upright(inside(group))
end

function Scanner:take_command()
  local name = self:take('\\%a+')
  if not name then return self:take('\\[ ,;:!%%&#]') end
  if name == '\\ca' then return self:take(' ?') and upright('∼') end
  if name == '\\bond' then return assert(BONDS[inside(assert(self:take('%b{}')))]) end
  local tex = name
  while self:sees('%b{}') do
    local group = self:take('%b{}')
    tex = tex .. (HOLDS_CHEMISTRY[name:sub(2)] and '{' .. convert_formula(inside(group)) .. '}' or group)
  end
  return expand(tex) .. ' '
end

-- What stands in a subscript or a superscript. A lone small letter is a variable, unless it is a state.
local function convert_script(text)
  local source, tex = scan(text), {}
  while not source:is_done() do
    local piece = source:take_maths() or source:take_command() or source:take('%d+%.%d+', '[%d+*()/=-]', GAP)
    if piece == '(' and source:sees('[slg]%)') then piece = piece .. upright(source:take('.')) end
    piece = piece or source:take('%l%f[%A]')
      or source:take('%.') and '\\bullet ' or source:take("'") and '\\prime ' or source:take(' ') and '\\ '
      or source:sees('{') and convert_group(assert(source:take('%b{}')))
      or upright(assert(source:take(LETTERS, '[,;:]')))
    tex[#tex + 1] = piece
  end
  return table.concat(tex)
end

-- Whether the plus or minus here ends its formula, and so is a charge.
function Scanner:sees_charge()
  if self:find_arrow() then return false end
  return self:sees('[+-]$') or self:sees('[+-][ )%],;/_^+-]') or self:sees('[+-]%(%l%l?%l?[),]')
    or self:sees('[+-]{}') or self:sees('[+-]\\[}\\ ,;]') or self:sees('[+-]') and self:find_arrow(1) ~= nil
end

-- The argument of ^ or _, with or without braces.
function Scanner:take_script(mark)
  local group = self:take('%b{}')
  if group then return convert_script(inside(group)) end
  local tex = self:take_maths() or self:take_command()
  if not tex then
    local body = self:take('%-?%d+%.%d+%f[^%d]', '[+-]?%d+', '[IVX]+%f[%L]', '%a', '%b()', '[.*]+', GAP) or ''
    tex = convert_script(body)
  end
  local is_signed = self:sees_charge() or self:sees('%+') or tex == '' and self:sees('%-')
  if mark == '^' and is_signed then tex = tex .. self:take('.') end
  assert(tex ~= '')
  return tex
end

-- One \ce while it is being rewritten. `last` is the kind of the last piece: "operator", "opening" (a bracket or
-- a bond), "amount", "element" (which can take a bond), "name" (which takes a hyphen) or "space".
local Formula = setmetatable({}, Scanner)
Formula.__index = Formula

function Formula:add(tex, kind)
  if self.space and kind ~= 'operator' then self.tex[#self.tex + 1] = self.space end
  self.tex[#self.tex + 1] = tex
  self.last, self.space, self.has_script = kind, nil, false
  return true
end

function Formula:follows_symbol() return self.last == 'element' or self.last == 'name' end
function Formula:starts_word() return self.last == 'space' or self.last == 'operator' end

-- A charge stands after a count, not above it.
function Formula:add_script(tex)
  self:add((self.has_script and '{}' or '') .. tex, self.last)
  self.has_script = true
  return true
end

function Formula:read_space()
  if not self:take('[ ~]') then return end
  if self.last == 'operator' or self.last == 'space' then return true end
  self.space, self.last = self.last == 'amount' and '\\,' or '\\ ', 'space'
  return true
end

-- The spaces around a label are also what lets its arrow stretch: see mathml.py.
function Formula:take_label()
  local label = self:take('[CMT]?%b[]')
  if not label then return end
  local kind, text = label:match('^(%u?)%[(.*)%]$')
  if text == '' then return '' end
  return '\\;' .. (kind == 'T' and upright(text) or kind == 'M' and expand(text) or convert_formula(text)) .. '\\;'
end

function Formula:read_arrow()
  local arrow = self:find_arrow()
  if not arrow then return end
  self.at = self.at + #arrow[1]
  local above, below, tex = self:take_label() or '', self:take_label() or '', arrow[2]
  assert(not self:sees('[<>]') and (not self:sees('%[') or self:sees('%b[]')))
  if arrow[3] and above ~= '' then
    tex = arrow[3] .. (below ~= '' and '[{' .. below .. '}]' or '') .. '{' .. above .. '}'
  else
    if above ~= '' then tex = '\\overset{' .. above .. '}{' .. tex .. '}' end
    if below ~= '' then tex = '\\underset{' .. below .. '}{' .. tex .. '}' end
  end
  return self:add(' ' .. tex .. ' ', 'operator')
end

function Formula:read_gas_or_precipitate()
  if self.last ~= 'space' then return end
  local sign = self:take('[v^]%f[ \0]', '%([v^]%)')
  if not sign then return end
  self.space = '\\,'
  return self:add(upright(sign:find('v') and '↓' or '↑'), 'name')
end

function Formula:read_amount()
  if self:follows_symbol() then return end
  local fraction = self:take('%d+/%d+', '%l/%d+')
  local amount = fraction and ('\\tfrac{%s}{%s}'):format(fraction:match('(.*)/(.*)'))
    or self:take('%(%d+/%d+%)', '%d+[.,]%d+', '%d+')
  local is_variable = self:sees('%l [%u(%[]') or self:sees('[nxy][%u(%[]')
  amount = amount or is_variable and self:take('%l')
  if not amount then return end
  self:add(keep_comma(amount), 'amount')
  if self:sees('[%u(%[^]') or self:sees('e%A') then self.space = '\\,' end
  return true
end

-- The mass and atomic numbers of an isotope end flush with its symbol.
function Formula:read_prescripts()
  local scripts = {}
  while self:sees('[_^]') do
    local mark = self:take('.')
    assert(not scripts[mark])
    scripts[mark] = self:take_script(mark)
  end
  local tex = '{}'
  for _, marks in ipairs { { '^', '_' }, { '_', '^' } } do
    local own, other = scripts[marks[1]], scripts[marks[2]] or ''
    local shortfall = own and own:find('^%d+$') and other:find('^%-?%d+$') and #other - #own or 0
    if own then tex = tex .. marks[1] .. '{' .. ('\\,\\,\\,'):rep(shortfall) .. own .. '}' end
  end
  self:add(tex, 'element')
  self.has_script = true
  return true
end

function Formula:read_script()
  if not self:follows_symbol() then return self:sees('[_^]') and self:read_prescripts() end
  local count = self:take('0%.%d+', '%d+')
  if count then return self:add_script('_{' .. count .. '}') end
  if self:sees('%^%d+%u') or self:sees('%^{%d+}%u') then return self:read_prescripts() end
  if self:take('_') then return self:add_script('_{' .. self:take_script('_') .. '}') end
  local primes = self:take("'+")
  local above = primes and convert_script(primes) or self:take('%^') and self:take_script('^')
  if not above then return end
  if above:find('[+-]$') or not self:take('_') then return self:add_script('^{' .. above .. '}') end
  -- Kröger-Vink notation: the site stands under the charge, and x means none.
  return self:add_script('^{' .. (above == 'x' and '\\times' or above) .. '}_{' .. self:take_script('_') .. '}')
end

function Formula:read_sign()
  if not self:sees('[+=#<>-]') then return end
  if self:follows_symbol() and self:sees_charge() then
    local signs = self:take('%+%+%f[ \0]', '%-%-%f[ \0]', '.')
    return self:add_script('^{' .. signs .. '}')
  end
  local follows_symbol, last, sign = self:follows_symbol(), self.last, self:take('.')
  if sign == '+' then
    assert(not (follows_symbol and self:sees('%d+%f[ \0]'))) -- Fe+3 is neither a sum nor mhchem's charge
    -- Without spaces, it is a charge in Na+Cl- and a sum in the equation C+O2 -> CO2.
    local is_sum = self:sees('%d') or self.text:find('[<>]') and not self:sees('[^ <>+]*%-%f[ \0]')
    return follows_symbol and not is_sum and self:add_script('^{+}') or self:add('+', 'operator')
  end
  assert(not self:sees('[<>]') and not (sign == '-' and self:sees('%-')))
  if sign == '<' or sign == '>' then return self:add(assert(self:sees('[ %d]') and sign), 'operator') end
  local is_operator = self:sees('[ %d]') and (not follows_symbol and last ~= 'amount' or sign == '=')
  if sign ~= '#' and is_operator then return self:add(sign, 'operator') end
  local is_hyphen = sign == '-' and (last == 'name' or last == 'amount' or self:sees('[%l%d]'))
  return self:add(is_hyphen and upright('-') or BONDS[sign], 'opening')
end

function Formula:read_command()
  local name = self.text:match('^\\(%a+)', self.at)
  local tex = self:take_command()
  if not tex then return end
  if not name or OPERATORS[name] then return self:add(tex, 'operator') end
  if name == 'bond' or name == 'ca' then return self:add(tex, 'opening') end
  -- As in TeX, the space after a bare command only ends its name.
  if not tex:find('}') and (self:sees(' %a') and not self:sees(' v%f[ \0]') or self:sees(' [+-]$')) then self:take(' ') end
  return self:add(tex, 'name')
end

function Formula:read_symbol()
  local letters = self:take(LETTERS)
  if letters then
    if letters:find('^[nmop]$') and self:starts_word() and self:sees('%-%a') then return self:add(letters, 'name') end
    return self:add(upright(letters), letters:find('%u') and 'element' or 'name')
  end
  local piece = self:take_maths() or self:take(GAP) or self:sees('{') and convert_group(assert(self:take('%b{}')))
  if piece then return self:add(piece, 'name') end
  piece = self:take('[)%]]', '\\}')
  if piece then return self:add(piece, 'element') end
  piece = self:take('[(%[/]', '\\{') or self:take('%.%.%.') and BONDS['...']
  if piece then return self:add(piece, 'opening') end
  piece = self:take('&', '\\\\') or self:take('[*.]') and '\\cdot '
  if piece then return self:add(piece, 'operator') end
  return self:add(upright(assert(self:take('[,;:!?|%%@]'))), 'opening')
end

function convert_formula(text)
  local formula = setmetatable({ text = text, at = 1, tex = {}, last = 'operator' }, Formula)
  while not formula:is_done() do
    assert(formula:read_space() or formula:read_arrow() or formula:read_gas_or_precipitate() or formula:read_amount()
      or formula:read_script() or formula:read_sign() or formula:read_command() or formula:read_symbol())
  end
  return table.concat(formula.tex)
end

-- "kJ mol-1", "J*s", "kJ/mol" or, as a fraction, "kJ//mol".
local function convert_units(text)
  local over, under = text:match('^(.-) ?// ?(.*)')
  if over then return ('\\tfrac{%s}{%s}'):format(convert_units(over), convert_units(under)) end
  local source, tex = scan(text), ''
  while not source:is_done() do
    local power = tex:find('[})]$') and source:take('%^?%-?%d+', '%^%b{}', '%^%b()')
    tex = tex .. (power and '^{' .. convert_script((power:gsub('^%^', ''):gsub('^[{(](.*).$', '%1'))) .. '}'
      or source:take('%^o', '%^\\circ ?', '%^{\\circ}') and upright('°')
      or source:take(' ?[*.] ?') and '\\cdot ' or source:take(' ?/ ?') and '/' or source:take('[ ~]') and '\\,'
      or source:take('\\mu ?') and upright('µ') or source:take_maths() or source:take_command()
      or source:take('[()]', '%d+%.%d+', '%d+', GAP) or upright(assert(source:take(LETTERS, '%%'))))
  end
  return tex
end

-- A number, with any uncertainty and power of ten, and then its units.
local function convert_quantity(text)
  local source, tex = scan(text:match('^ ?(.-) ?$')), ''
  repeat
    local number = source:take('[+-]?%d*[.,]%d+', '[+-]?%d+', GAP)
    if not number then break end
    tex = tex .. keep_comma(number) .. (source:take('%(%d+%)') or '')
    local times = source:sees('[eE][+-]?%d') and source:take('.') or source:take(' ?[*x] ?10%^', ' ?\\times ?10%^')
    if times then tex = tex .. (times:find('[e*]') and not times:find('\\') and '\\cdot 10' or '\\times 10') end
    if times or source:take('%^%f[%d{+-]') then
      tex = tex .. '^{' .. assert(source:take('[+-]?%d+', '{[+-]?%d+}')):gsub('[{}]', '') .. '}'
    end
    local joint = source:take(' ?%+/?%- ?', ' ?\\pm ?', ' ?± ?') and '\\pm '
      or source:sees('/%d') and source:take('/') or source:sees(' ?%-%-? ?%d') and source:take(' ?%-+ ?') and upright('–')
    tex = tex .. (joint or '')
  until not joint
  source:take('[ ~]')
  local units = source.text:sub(source.at)
  return tex .. (tex ~= '' and units ~= '' and units ~= '°' and '\\ ' or '') .. convert_units(units)
end

local CONVERTERS = { ce = convert_formula, pu = convert_quantity }

-- Rewrites each \ce and \pu in a piece of TeX. Within `words`, a command such as \text, they interrupt it.
function expand(tex, words)
  return (tex:gsub('(\\+)(%a+)(%s*)(%b{})', function(slashes, name, space, group)
    if #slashes % 2 == 0 or not CONVERTERS[name] then
      local command = TEXT_COMMANDS[name] and name or nil
      return slashes .. name .. space .. '{' .. expand(inside(group), command) .. '}'
    end
    local converted = CONVERTERS[name](respell(inside(group)))
    -- A group would keep TeX from breaking a whole equation over lines, or from aligning its rows.
    local is_open = #tex == #(slashes .. name .. space .. group) or group:find('&') or group:find('\\\\')
    if not is_open or words then converted = '{' .. converted .. '}' end
    return slashes:sub(2) .. (words and '}' .. converted .. '\\' .. words .. '{' or converted)
  end))
end

return expand
