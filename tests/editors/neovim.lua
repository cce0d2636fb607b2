-- Edits kepler.hil as a user would, and prints what Neovim shows as JSON.
local patience = tonumber(vim.env.PATIENCE) * 1000

local function wait_for(what, look)
  local found
  local function ready()
    found = look()
    return found
  end
  assert(vim.wait(patience, ready, 50), "timed out waiting for " .. what)
  return found
end

local function first_error()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })[1]
end

local function lens(word)
  for _, found in ipairs(vim.lsp.codelens.get(0)) do
    if found.command and found.command.title:find(word) then
      return found.command.title
    end
  end
end

local function edit()
  local seen = {}
  vim.cmd("edit kepler.hil")
  wait_for("the server", function() return lens("Solve") end)

  vim.cmd("%s/gravity: Fg/𝑔ravity: Fgx/")
  local typo = wait_for("the error", first_error)
  seen.marked = vim.fn.getline(typo.lnum + 1):sub(typo.col + 1, typo.end_col)

  vim.cmd("%s/𝑔ravity: Fgx/gravity: Fg/")
  wait_for("the error to clear", function() return not first_error() end)
  vim.cmd("write")
  seen.lens = wait_for("the law", function() return lens("proved") end)

  vim.fn.search("Fg = G")
  local here = vim.lsp.util.make_position_params(0, "utf-16")
  local _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/hover", here, patience))
  seen.hover = answer.result.contents.value
  return seen
end

local ok, result = pcall(edit)
io.stdout:write(vim.fn.json_encode(result))
vim.cmd(ok and "qa!" or "cquit")
