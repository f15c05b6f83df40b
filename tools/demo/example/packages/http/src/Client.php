<?php

namespace Acme\Http;

final class Client
{
    public function attempts(): int
    {
        return Features::has(Features::RETRY) ? 3 : 1;
    }
}
