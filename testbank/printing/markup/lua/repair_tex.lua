-- Rewrites common TeX that pandoc cannot read into TeX that it can.

local expand_chemistry = require 'chemistry'

local SYMBOLS = {
  degree = '{}^{\\circ}', textdegree = '{}^{\\circ}', celsius = '{}^{\\circ}\\mathrm{C}',
  textdollar = '\\$', textpercent = '\\%', euro = '\\text{€}', texteuro = '\\text{€}',
  R = '\\mathbb{R}', N = '\\mathbb{N}', Z = '\\mathbb{Z}', Q = '\\mathbb{Q}', C = '\\mathbb{C}',
  hbox = '\\text', textnormal = '\\text', textup = '\\text', emph = '\\textit', bold = '\\mathbf',
  cfrac = '\\dfrac', sfrac = '\\tfrac', nicefrac = '\\tfrac', Bbb = '\\mathbb',
  hfill = '\\quad ', strut = '', mathstrut = '', newline = '\\\\', infin = '\\infty ',
}
for name in ('sech csch arccot arcsec arccsc arsinh arcosh artanh sgn lcm'):gmatch('%a+') do
  SYMBOLS[name] = '\\operatorname{' .. name .. '}'
end
local TEXT_SYMBOLS = {
  textdollar = '\\$', textpercent = '\\%', degree = '°', textdegree = '°', euro = '€', texteuro = '€',
  pounds = '£', ldots = '…', dots = '…',
}
local TEXT_COMMANDS = {}
for name in ('text textbf textit textrm textnormal textup emph mbox hbox'):gmatch('%a+') do
  TEXT_COMMANDS['\\' .. name] = SYMBOLS[name] or '\\' .. name
end
local FONTS = { rm = 'mathrm', bf = 'mathbf', it = 'mathit', sf = 'mathsf', tt = 'mathtt', cal = 'mathcal' }
local INFIXES = { over = 'frac', choose = 'binom' }

-- `\\` and escaped braces are set aside so that patterns see only commands and real groups.
local HIDDEN = { ['\\\\'] = '\1', ['\\{'] = '\2', ['\\}'] = '\3' }
local SHOWN = { ['\1'] = '\\\\', ['\2'] = '\\{', ['\3'] = '\\}' }

local function inside(group) return group:sub(2, -2) end

-- Plain TeX's `\over` and `\rm` act on the whole group that they stand in.
local function regroup(tex)
  tex = tex:gsub('%b{}', function(group) return '{' .. regroup(inside(group)) .. '}' end)
  for from, name, to in tex:gmatch('()\\(%a+)()') do
    local before, after = tex:sub(1, from - 1), tex:sub(to)
    if INFIXES[name] then return ('\\%s{%s}{%s}'):format(INFIXES[name], regroup(before), regroup(after)) end
    if FONTS[name] then return ('%s\\%s{%s}'):format(before, FONTS[name], regroup(after)) end
  end
  return tex
end

local function is_sizing(command)
  return command:find('^\\left%s*$') or command:find('^\\right%s*$') or command:find('^\\middle')
    or command:find('^\\[bB]igg?[lr]?%s*$')
end

local function has_group_command(tex)
  for name in tex:gmatch('\\(%a+)') do
    if FONTS[name] or INFIXES[name] then return true end
  end
end

local function repair(source)
  if source:find('\\ce%A') or source:find('\\pu%A') then
    local is_known, expanded = pcall(expand_chemistry, source)
    if not is_known then return '}' end
    source = expanded
  end
  local tex = source:gsub('\\[\\{}]', HIDDEN)
  -- pandoc takes exponential time to give up on unclosed groups, so make it fail at the first token.
  if tex:gsub('%b{}', ''):find('[{}]') then return '}' end
  local words = {}
  local function set_words_aside(command, group)
    if not TEXT_COMMANDS[command] then return command .. group:gsub('(\\%a+)%s*(%b{})', set_words_aside) end
    words[#words + 1] = TEXT_COMMANDS[command] .. group:gsub('\\(%a+) ?', TEXT_SYMBOLS):gsub('(.){,}', '%1,')
    return '\4'
  end
  tex = tex
    :gsub('\\tag%*?%s*(%b{})', function(group) return '\\qquad\\text{(' .. inside(group) .. ')}' end)
    :gsub('(\\%a+)%s*(%b{})', set_words_aside)
    :gsub('\\textcolor%s*%b{}', '')
    :gsub('%^%s*\\degree', '^\\circ')
    :gsub('\\(%a+)', SYMBOLS)
    -- pandoc takes the bars of a norm for "is parallel to", unless a command sizes them.
    :gsub('(\\?%a*%s*)\\|', function(before) return not is_sizing(before) and before .. '‖' end)
    -- A thousands separator takes no space after it.
    :gsub('(%d){,}%f[%d]', '%1\\text{,}')
    -- To TeX, the sign in "50%" would start a comment and hide the rest.
    :gsub('(%d)%%', '%1\\%%')
    -- pandoc slants bold letters, which TeX leaves upright.
    :gsub('\\mathbf%s*{(%w+)}', '{\\textbf{%1}}')
    :gsub('"', '\\text{"}')
    :gsub('\u{FDD0}%d+\u{FDD1}', '\\text{%0}')
  tex = tex:gsub('\4', function() return table.remove(words, 1) end)
  if has_group_command(tex) then tex = regroup(tex) end
  return (tex:gsub('[\1\2\3]', SHOWN))
end

-- Returns nothing for a formula that needs no repair. What the author typed rides along
-- in a comment, to be quoted if the formula fails even so.
return function(source)
  local tex = repair(source)
  if tex ~= source then return '%typed:' .. source:gsub('\n', ' ') .. '\n' .. tex end
end
