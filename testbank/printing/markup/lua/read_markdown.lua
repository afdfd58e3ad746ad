-- Reads one fragment of a user's Markdown into pandoc's blocks. No raw markup of any kind gets through.

local read_plain = require 'read_plain'
local repair_tex = require 'repair_tex'
local set_aside = require 'set_aside'

-- Naming an extension costs more than reading a short text, so each is named only where
-- the text holds a pattern that it could act on.
local EXTENSIONS = {
  { '+tex_math_dollars', '%$' },
  { '+tex_math_single_backslash', '\\[(%[]' },
  { '+pipe_tables', '|.*\n' },
  { '+backtick_code_blocks', '```' },
  { '+fenced_code_blocks', '~~~' },
  { '+strikeout', '~~' },
  { '+intraword_underscores', '_' },
  { '+all_symbols_escapable', '\\[^%w\\`*_{}%[%]()>#+.!-]' },
  { '+lists_without_preceding_blankline', '\n[%s>]*[*+:~-]%f[%s\0]', '\n[%s>]*%(?[%w#]+[.)]' },
  { '+space_in_atx_header', '#' },
  { '+startnum+fancy_lists', '^%s*%(?[%w#]+[.)]', '[\n>*+-]%s*%(?[%w#]+[.)]' },
  { '+escaped_line_breaks', '\\\n', '\\$' },
  { '-raw_html', '<' },
}
local NO_FILES = {}

local function parse(text)
  local format = 'markdown_strict'
  for _, extension in ipairs(EXTENSIONS) do
    if text:find(extension[2]) or extension[3] and text:find(extension[3]) then
      format = format .. extension[1]
    end
  end
  return pandoc.read(text, format, nil, NO_FILES).blocks
end

-- A leading word stops "> 5", "- 3" or "A. Smith" from opening a quotation or a list.
local function parse_as_sentence(text)
  local blocks = parse('x ' .. text)
  local words = blocks[1].content
  words:remove(1)
  if words[1] and words[1].t == 'Space' then words:remove(1) end
  blocks[1] = pandoc.Para(words)
  return blocks
end

-- "(a) Find x, and (b) find y" is a sentence, not a list of one.
local function opens_with_lone_item(blocks)
  if not (blocks[1] and blocks[1].t == 'OrderedList' and #blocks[1].content == 1) then return false end
  return #blocks[1].content[1] == 1 and not blocks:find_if(function(b) return b.t == 'OrderedList' end, 2)
end

-- Unless it is indented, pandoc takes the "(i)" under "(a)" for the next letter, and prints "(b)".
local function nest_roman_parts(text)
  if not text:find('\n%(?ii[.)] ') or text:find('```') then return text end
  local letter, nested
  return (text:gsub('[^\n]+', function(line)
    local mark = line:match('^%(?(%l+)[.)] ')
    if mark and letter and (mark == 'i' and letter ~= 'h' or nested and mark:find('^[ivx]+$')) then
      nested = true
      return '    ' .. line
    end
    if not line:find('^%s') then letter, nested = mark and #mark == 1 and mark ~= 'i' and mark, false end
  end))
end

local TIDY = {
  Math = function(math)
    local repaired = repair_tex(math.text)
    return repaired and pandoc.Math(math.mathtype, repaired)
  end,
  CodeBlock = function(code) return pandoc.CodeBlock(code.text) end,
  -- A heading inside a question must not outrank the page's own.
  Header = function(header) return pandoc.Para { pandoc.Strong(header.content) } end,
}

local function parse_fragment(text, is_phrase)
  local blocks = is_phrase and parse_as_sentence(text) or parse(nest_roman_parts(text))
  if not is_phrase and opens_with_lone_item(blocks) and text:find('^%(?%w+[.)] [^\n]*%f[\n\0]') then
    blocks = parse_as_sentence(text)
  end
  return blocks
end

return function(text, is_phrase)
  local plain = read_plain(text, is_phrase)
  if plain then return text:find('$', 1, true) and plain:walk(TIDY) or plain end
  return set_aside(text, function(rest) return parse_fragment(rest, is_phrase) end):walk(TIDY)
end
