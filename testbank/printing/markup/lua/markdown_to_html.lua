-- Converts each fragment of Markdown to HTML with MathML.

package.path = pandoc.path.join { pandoc.path.directory(arg[0]), '?.lua' }
local read = require 'read_markdown'
local serve = require 'serve'

local OPTIONS = pandoc.WriterOptions { html_math_method = 'mathml', wrap_text = 'none' }
local END = '<!--end-->' -- users cannot write this: their `<` is escaped

local KEEP_DETAIL = {
  -- HTML has no word for the brackets of "(a)".
  OrderedList = function(list) return pandoc.Div(list, { delimiter = list.delimiter }) end,
  -- Markdown takes column widths from the dashes under the heading, which no author means.
  Table = function(grid)
    grid.colspecs = grid.colspecs:map(function(column) return { column[1] } end)
    return grid
  end,
}

serve(function(fragments)
  local blocks = pandoc.Blocks {}
  for _, fragment in ipairs(fragments) do
    blocks:extend(read(fragment.text, fragment.is_phrase))
    blocks:insert(pandoc.RawBlock('html', END))
  end
  local html = pandoc.write(pandoc.Pandoc(blocks:walk(KEEP_DETAIL)), 'html', OPTIONS)
  local pieces, from = {}, 1
  for stop, next_from in html:gmatch('()' .. END:gsub('%p', '%%%0') .. '()') do
    pieces[#pieces + 1], from = html:sub(from, stop - 1), next_from
  end
  return pieces
end)
