function tycoon_serve()
% Call one function for each request that session.py leaves in the exchange folder, until killed.
% Every name here has a prefix, or it could hide the user's function.
  mlock();
  home = pwd();
  exchange = getenv('TYCOON_EXCHANGE');
  if tycoon_is_octave()
    crash_dumps_octave_core(false);
  end
  tycoon_raise_flag(exchange, 'ready');
  while true
    tycoon_wait_for(fullfile(exchange, 'asked'));
    request = load(fullfile(exchange, 'request.mat'));
    try
      reply = tycoon_answer(request);
    catch failure
      reply = tycoon_describe(failure);
    end
    cd(home);
    save(fullfile(exchange, 'reply.mat'), '-v6', '-struct', 'reply');
    if tycoon_is_octave()
      fflush(stdout);
    end
    tycoon_raise_flag(exchange, 'answered');
  end
end

function reply = tycoon_answer(request)
  cd(getenv('TYCOON_FOLDER'));
  name = getenv('TYCOON_FUNCTION');
  inputs = {request.x, request.fs, tycoon_decoded(request.params)};
  if nargin(name) == 2
    inputs = inputs(1:2);
  end
  count = nargout(name);
  if count < 0 || count > 3
    count = 3;
  end
  outputs = cell(1, max(count, 1));
  tycoon_seed_generators(request.seed);
  started = cputime();
  [outputs{:}] = feval(name, inputs{:});
  reply.seconds = cputime() - started;
  for k = 1:numel(outputs)
    if ~(isnumeric(outputs{k}) || islogical(outputs{k}))
      error('output %d of %s.m must be an array of numbers, not a %s', k, name, class(outputs{k}));
    end
    reply.(sprintf('output%d', k)) = double(full(outputs{k}));
  end
end

function value = tycoon_decoded(value)
% Text travels as UTF-8 bytes, the only integers in a request, since interpreters differ on Unicode in files.
  if isa(value, 'uint8')
    if isempty(value)
      value = '';
    else
      value = native2unicode(value, 'UTF-8');
    end
  elseif iscell(value)
    value = cellfun(@tycoon_decoded, value, 'UniformOutput', false);
  elseif isstruct(value)
    value = structfun(@tycoon_decoded, value, 'UniformOutput', false);
  end
end

function reply = tycoon_describe(failure)
  reply.message = unicode2native([failure.message ' '], 'UTF-8');
  reply.files = cell(1, numel(failure.stack));
  reply.lines = zeros(1, numel(failure.stack));
  for k = 1:numel(failure.stack)
    reply.files{k} = unicode2native([failure.stack(k).file ' '], 'UTF-8');
    reply.lines(k) = failure.stack(k).line;
  end
end

function tycoon_seed_generators(seed)
  if tycoon_is_octave()
    % Each has its own state, and equal seeds would make their draws depend on each other.
    generators = {@rand, @randn, @rande, @randg, @randp};
    for k = 1:numel(generators)
      generators{k}('state', [seed; k]);
    end
  else
    rng(seed, 'twister');
  end
end

function tycoon_wait_for(flag)
  delay = 0.002;
  while ~exist(flag, 'file')
    pause('on');
    pause(delay);
    delay = min(1.2 * delay, 0.1);
  end
  if tycoon_is_octave()
    unlink(flag);  % Its delete would read the path as a pattern.
  else
    delete(flag);
  end
end

function tycoon_raise_flag(exchange, name)
  fclose(fopen(fullfile(exchange, name), 'w'));
end

function yes = tycoon_is_octave()
  yes = exist('OCTAVE_VERSION', 'builtin') > 0;
end
